"""Handsets, handles, toys, fruit and cards, each lying along x."""

import numpy as np
from numpy.random import Generator

from .solids import Shape, X, Z, ball, box, lathe, rod, tube


def phone(rng: Generator) -> Shape:
    """A handset, face down."""
    half, width, thickness, arch = rng.uniform((0.065, 0.028, 0.016, 0.012), (0.085, 0.04, 0.026, 0.028))
    shape, top = Shape(), arch + thickness
    for name, side in (("earpiece", 1), ("mouthpiece", -1)):
        radius = width * rng.uniform(0.62, 0.8)
        if rng.random() < 0.6:
            end = lathe([(radius, 0), (radius, 0.5 * top), (0.6 * radius, 0.95 * top)], 20)
        else:
            end = box((2 * radius, 1.8 * radius, 0.95 * top), 0.475 * top * Z, 0.005)
        shape.add(name, -Z, end + side * half * X)
    middle = (arch + thickness / 2) * Z
    shape.add("handle", X, box((2 * half, width, thickness), middle, 0.005))
    return shape.mark("middle", X, box((half, width, thickness), middle))


def handle(rng: Generator) -> Shape:
    """A drawer's handle, whose posts stand on the drawer's front at z = 0."""
    half, radius, height = rng.uniform((0.055, 0.006, 0.04), (0.1, 0.012, 0.06))
    overhang = rng.uniform(radius, 0.025)
    start, end = height * Z - (half + overhang) * X, height * Z + (half + overhang) * X
    square = box((2 * (half + overhang), 2 * radius, 1.6 * radius), height * Z, 0.002)
    shape = Shape().add("bar", X, square if rng.random() < 0.35 else rod(start, end, radius))
    shape.pieces += [rod(x * X, x * X + height * Z, 0.8 * radius) for x in (-half, half)]
    return shape.mark("middle", X, box((half, 2 * radius, 2 * radius), height * Z))


def toy(rng: Generator) -> Shape:
    """An animal, a car, a doll or a cluster of blocks."""
    return (_animal, _car, _doll, _blocks)[rng.integers(4)](rng)


def fruit(rng: Generator) -> Shape:
    """Round, pear-shaped, or long and bent."""
    radius, style = rng.uniform(0.02, 0.04), rng.random()
    if style < 0.25:
        angles = np.linspace(-1, 1, 5) * rng.uniform(0.3, 0.8)
        arc = (
            np.column_stack([np.sin(angles), np.cos(angles), 0 * angles])
            * rng.uniform(0.05, 0.08)
            / angles[-1]
        )
        return Shape().add("body", X, *tube(arc, radius / 2))
    pieces = [ball(radius * rng.uniform((1, 0.9, 0.85), (1.25, 1, 1)), count=260)]
    if style < 0.45:
        pieces.append(np.concatenate([ball(0.75 * radius), ball(0.45 * radius, 1.3 * radius * X)]))
    return Shape().add("body", X, *pieces)


def card(rng: Generator) -> Shape:
    """A card, a ruler or a coaster: thinner than a depth camera's noise lets a table be told from."""
    length, width, thickness = rng.uniform((0.05, 0.025, 0.002), (0.16, 0.07, 0.006))
    round_ = lathe([(width, 0), (width, thickness)])
    return Shape().add("body", X, round_ if rng.random() < 0.25 else box((length, width, thickness)))


def _animal(rng: Generator) -> Shape:
    radii, legs = rng.uniform((0.03, 0.014, 0.014), (0.06, 0.028, 0.026)), rng.uniform(0.008, 0.035)
    centre = (legs + radii[2]) * Z
    feet = [radii * (0.55 * x, 0.55 * y, 0) for x in (-1, 1) for y in (-1, 1)]
    head = ball(radii[1] * rng.uniform(0.6, 1.1, 3), centre + radii * (1, 0, rng.uniform(0, 1)), 80)
    shape = Shape().add("body", X, ball(radii, centre, 120)).add("head", X, head)
    return shape.add("legs", Z, *(rod(foot, foot + centre, 0.3 * radii[1]) for foot in feet))


def _car(rng: Generator) -> Shape:
    size = rng.uniform((0.06, 0.028, 0.014), (0.13, 0.06, 0.035))
    cabin = box(size * rng.uniform((0.35, 0.8, 0.5), (0.9, 1, 1)), size * (-0.05, 0, 0.7), 0.003)
    hubs = [size * (x, 0.56, -0.4) for x in (-0.3, 0.3)]
    wheels = [rod(hub * (1, -1, 1), hub, 0.5 * size[2]) for hub in hubs]
    return Shape().add("body", X, box(size, bevel=0.003), cabin).add("wheels", X, *wheels)


def _doll(rng: Generator) -> Shape:
    radius, height = rng.uniform((0.015, 0.035), (0.03, 0.08))
    trunk = lathe([(radius, 0), (radius * rng.uniform(0.6, 1), height)], 20)
    head = ball(radius * rng.uniform(0.7, 1.1), (height + 0.5 * radius) * Z, 100)
    palms = [
        (rng.uniform(0, 0.02), side * (radius + 0.012), rng.uniform(0.3, 1) * height) for side in (-1, 1)
    ]
    arms = [rod(0.8 * height * Z, palm, 0.3 * radius) for palm in palms]
    return Shape().add("body", Z, trunk, *arms).add("head", Z, head)


def _blocks(rng: Generator) -> Shape:
    base = rng.uniform((0.03, 0.02, 0.012), (0.09, 0.06, 0.035))
    blocks = [box(base, base * Z / 2, 0.001)]
    for _ in range(rng.integers(1, 4)):
        size = rng.uniform(0.014, 0.045, 3)
        place = base * rng.uniform((-0.4, -0.4, 0), (0.4, 0.4, 0.9)) + size * Z / 2
        blocks.append(box(size, place, 0.001))
    return Shape().add("body", Z, *blocks)
