"""Objects for the ranker to learn from. The families are too regular alone: real things bulge and taper."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy.spatial.transform import Rotation

from ...robots.sim.families import LOOSE, as_model, generate
from ...robots.sim.families.solids import Shape, X, ball, lathe, rod, tube, vessel
from ...robots.sim.model import ObjectModel
from ...robots.sim.objects.sizing import LONGEST_TRUE
from ..segmentation.groceries import grocery

WARPED = 0.5  # of the objects
STRETCH, SHEAR, TAPER = 0.15, 0.08, 0.12  # each a σ, as a share of the object's size
DENSITIES, MASSES = (120, 1100), (0.01, 1.3)  # kg/m³ of the convex hull, and kg


def draw_object(rng: Generator) -> ObjectModel:
    """At a true size, so that many are too wide for a hand as they lie."""
    kinds = {_familiar: 0.36, grocery: 0.14, _rounded: 0.16, _turned: 0.12, _figure: 0.12, _flat_tool: 0.1}
    model = list(kinds)[rng.choice(len(kinds), p=list(kinds.values()))](rng)
    model = _warped(model, rng) if rng.random() < WARPED else model
    return model.scaled(min(1, LONGEST_TRUE / model.extents[2]))


def with_mass(model: ObjectModel, rng: Generator) -> ObjectModel:
    volume = 1 / (model.weighing(1).density or 1)
    return model.weighing(float(np.clip(volume * np.exp(rng.uniform(*np.log(DENSITIES))), *MASSES)))


def _model(name: str, *pieces: np.ndarray) -> ObjectModel:
    return as_model(Shape(list(pieces)), name)


def _warped(model: ObjectModel, rng: Generator) -> ObjectModel:
    """By a projective map, under which each piece stays convex."""
    middle, halves = model.corners.mean(axis=0), np.ptp(model.corners, axis=0) / 2
    linear = np.diag(np.exp(rng.normal(0, STRETCH, 3))) + rng.normal(0, SHEAR, (3, 3)) * (1 - np.eye(3))
    taper = rng.normal(0, TAPER, 3).clip(-0.2, 0.2) / halves
    pieces = (piece - middle for piece in model.pieces)
    warped = _model(model.name, *(piece @ linear / (1 + piece @ taper)[:, None] for piece in pieces))
    return replace(warped, family=model.family)


def _familiar(rng: Generator) -> ObjectModel:
    return generate(str(rng.choice(LOOSE)), rng).scaled(rng.uniform(0.8, 1.3))


def _superquadric(halves: np.ndarray, rng: Generator) -> np.ndarray:
    """Anything from an ellipsoid to a box with round edges."""
    points = ball(1.0, count=150)
    return np.sign(points) * np.abs(points) ** rng.uniform(0.15, 1.1) * halves


def _rounded(rng: Generator) -> ObjectModel:
    """A pouch, a tub or a squeezable bottle. A smeared view hides how much wider it gets below its top."""
    halves = rng.uniform((0.02, 0.018, 0.01), (0.11, 0.052, 0.042))
    body = _superquadric(halves, rng)
    if rng.random() < 0.6:
        return _model("rounded", body)
    neck = halves[0] * X * rng.uniform(1, 1.4) + rng.uniform(-0.4, 0.4) * halves * (0, 1, 0)
    radius = rng.uniform(0.3, 0.8) * halves[1:].min()
    shoulder = np.concatenate([body, rod(neck - 0.002 * X, neck, radius)])
    return _model("rounded", shoulder, rod(neck, neck + rng.uniform(0.01, 0.035) * X, radius))


def _turned(rng: Generator) -> ObjectModel:
    """A vase, a bell or a beaker: cones on one axis."""
    radius, height = rng.uniform((0.018, 0.04), (0.055, 0.16))
    radii = radius * rng.uniform(0.25, 1.15, rng.integers(2, 6))
    profile = list(zip(radii, height * np.linspace(0, 1, len(radii)), strict=True))
    if rng.random() < 0.35:
        foot, rim = radius * rng.uniform(0.6, 1), radius * rng.uniform(0.95, 1.2)
        return _model("turned", *vessel([(foot, 0), (rim, 0.7 * height)], rng.uniform(0.0015, 0.006), 14))
    return _model("turned", *(lathe(profile[i : i + 2], 20) for i in range(len(radii) - 1)))


def _figure(rng: Generator) -> ObjectModel:
    """A body with lumps and limbs."""
    halves = rng.uniform((0.02, 0.012, 0.01), (0.07, 0.035, 0.03))
    pieces = [_superquadric(halves, rng)]
    for root in pieces[0][rng.integers(len(pieces[0]), size=rng.integers(1, 6))]:
        if rng.random() < 0.5:
            lump = _superquadric(halves.mean() * rng.uniform(0.2, 0.9, 3), rng)
            pieces.append(Rotation.random(random_state=rng).apply(lump) + root)
        else:
            end = root * rng.uniform(1.2, 2.2) + rng.normal(0, 0.015, 3)
            pieces.append(rod(0.7 * root, end, rng.uniform(0.004, 0.014), rng.uniform(0.4, 1.3)))
    return _model("figure", *pieces)


def _flat_tool(rng: Generator) -> ObjectModel:
    """Shears, tongs or a lens: bent bars and loops in one plane."""
    radius, flatness = rng.uniform((0.004, 0.5), (0.011, 1.6))
    pieces = []
    for bearing in (
        rng.uniform(0, 2 * np.pi) + np.array([0, np.pi, rng.uniform(0.3, 1)])[: rng.integers(2, 4)]
    ):
        bends = bearing + np.cumsum(rng.normal(0, 0.25, 2))
        path = np.cumsum([(0, 0, 0), *(rng.uniform(0.02, 0.05) * _circle(bends))], axis=0)
        pieces += tube(path, radius * rng.uniform(0.7, 1.3))
        if rng.random() < 0.35:
            loop = rng.uniform(0.014, 0.035)
            ring = _circle(bends[-1] + np.linspace(0, 2 * np.pi, 7))
            pieces += tube(path[-1] + loop * (ring + ring[0]), 0.7 * radius)
    return _model("flat tool", *(piece * (1, 1, flatness) for piece in pieces))


def _circle(angles: np.ndarray) -> np.ndarray:
    return np.column_stack([np.cos(angles), np.sin(angles), np.zeros(len(angles))])
