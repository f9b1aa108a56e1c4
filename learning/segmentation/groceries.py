"""What a kitchen shelf holds, at full size and as it would stand or lie."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from ...robots.sim.families import as_model, generate
from ...robots.sim.families.solids import Shape, X, Z, ball, box, lathe, tube, vessel
from ...robots.sim.model import ObjectModel

FLAT_TOPPED = ("carton", "tin")


def grocery(rng: Generator) -> ObjectModel:
    styles = (_carton, _tin, _jug, _gable, _pot, _bag)
    chosen = rng.choice(len(styles) + 1, p=(0.44, 0.16, 0.12, 0.04, 0.06, 0.07, 0.11))
    if chosen == len(styles):
        return generate(str(rng.choice(["bottle", "bowl", "cup", "mug", "mug"])), rng)
    return replace(as_model(styles[chosen](rng), "box"), name=styles[chosen].__name__[1:])


def _carton(rng: Generator) -> Shape:
    size = rng.permutation(
        rng.uniform((0.015, 0.06, 0.1), (0.09, 0.19, 0.3)) * min(1, rng.uniform(0.45, 1.6))
    )
    size = np.sort(size)[::-1] if rng.random() < 0.4 else size
    return Shape().add("body", Z, box(size, bevel=rng.uniform(1e-4, 0.003)))


def _tin(rng: Generator) -> Shape:
    radius = rng.uniform(0.025, 0.1)
    height, lip = rng.uniform(0.04, 0.25 if radius < 0.055 else 0.11), rng.uniform(-0.008, 0.004)
    axes = [2, 0, 1] if rng.random() < 0.3 else [0, 1, 2]
    body = lathe([(radius, 0), (radius, height)], 36)
    lid = lathe([(radius + lip, height), (radius + lip, height + rng.uniform(0.002, 0.02))], 36)
    return Shape().add("body", Z, body[:, axes]).add("lid", Z, lid[:, axes])


def _jug(rng: Generator) -> Shape:
    """With a cap or a spray head, and often a handle at its shoulder."""
    radius, height, shoulder, neck, cap = rng.uniform(
        (0.03, 0.07, 0.02, 0.011, 0.015), (0.07, 0.18, 0.1, 0.028, 0.05)
    )
    top, aside = height + shoulder, rng.uniform(0, 0.4) * radius * X
    body = lathe([(radius, 0), (radius, height)], 24, min(1, rng.uniform(0.45, 1.3)))
    collar = lathe([(neck, top - 0.01), (neck, top)], 16) + aside
    shape = Shape().add("body", Z, np.concatenate([body, collar]))
    head = [lathe([(neck + rng.uniform(0, 0.005), z) for z in (top, top + cap)], 16) + aside]
    if rng.random() < 0.25:
        head.append(box((rng.uniform(0.05, 0.09), 0.025, 0.025), (0.012, 0, top + cap), 0.004) + aside)
    if rng.random() < 0.55:
        out = radius * rng.uniform(0.9, 1.2)
        path = [
            aside + (top - 0.015) * Z,
            (-0.8 * out, 0, top - 0.025),
            (-out, 0, height),
            (-0.85 * radius, 0, 0.7 * height),
        ]
        shape.pieces += tube(np.array(path), rng.uniform(0.007, 0.013))
    return shape.add("cap", Z, *head)


def _gable(rng: Generator) -> Shape:
    """A milk carton."""
    side, height, roof, fin = rng.uniform((0.06, 0.1, 0.015, 0.01), (0.1, 0.2, 0.04, 0.02))
    ridge = box((side, 0.003, fin), (height + roof + fin / 2) * Z)
    body = np.concatenate([box((side, side, height), height / 2 * Z), ridge[::2]])
    return Shape().add("body", Z, body).add("fin", Z, ridge)


def _pot(rng: Generator) -> Shape:
    radius, height, foot = rng.uniform((0.06, 0.05, 0.5), (0.12, 0.13, 1.0))
    shape = Shape().add(
        "body", Z, *vessel([(foot * radius, 0), (radius, height)], rng.uniform(0.002, 0.008), 24)
    )
    for side in (-1, 1) if rng.random() < 0.5 else ():
        shape.add(f"ear {side}", X, box((0.025, 0.05, 0.008), side * (radius + 0.01) * X + 0.9 * height * Z))
    return shape


def _bag(rng: Generator) -> Shape:
    """Or a soft toy: a heap of bulges."""
    radii = rng.uniform((0.04, 0.03, 0.01), (0.12, 0.07, 0.035))
    bulges = [
        ball(radii * rng.uniform(0.3, 0.7, 3), radii * rng.uniform(-0.6, 0.6, 3), 60)
        for _ in range(rng.integers(2, 8))
    ]
    return Shape().add("body", Z, ball(radii, count=80), *bulges)
