"""The faults of a real depth camera, laid over true depth."""

import numpy as np

from ....perception.geometry.raycast import Rendering

RANGE = (0.15, 3.0)  # m
QUANTUM = 0.001  # m
NOISE_FLOOR, NOISE_GROWTH = 0.0003, 0.002  # σ = floor + growth · z²: 1.3 mm at 0.7 m
RIPPLE_SHARE, RIPPLE_PIXELS = 0.5, 8  # the part of σ that neighbouring pixels have in common
EDGE_STEP = 0.015  # of the range: a jump between neighbours that makes an edge
EDGE_HOLES = 0.5  # the share of an edge's pixels that return nothing
EDGE_FRAYING = 0.15  # the share that take a neighbour's depth
GRAZING = np.cos(np.radians([85, 72]))  # all is lost at the first angle, and nothing at the second
STRAY_HOLES = 0.002


def measure(true: Rendering, rng: np.random.Generator, noise: float = 1.0) -> np.ndarray:
    """The depth that a camera reports, with NaN for no return. `noise` scales the error in range."""
    depth = true.depth.copy()
    luck = rng.random(depth.shape, np.float32)
    lost = (true.facing < GRAZING[0] + luck * np.float32(GRAZING[1] - GRAZING[0])) | (luck < STRAY_HOLES)
    for near, far in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
        edge = np.abs(true.depth[near] - true.depth[far]) > EDGE_STEP * true.depth[near]
        for here, there in ((near, far), (far, near)):
            lost[here] |= edge & (luck[here] > 1 - EDGE_HOLES)
            np.copyto(depth[here], true.depth[there], where=edge & (luck[here] < EDGE_FRAYING))
    error = (1 - RIPPLE_SHARE**2) ** 0.5 * rng.standard_normal(depth.shape, np.float32)
    error += RIPPLE_SHARE * _ripple(depth.shape, rng)
    depth += noise * (NOISE_FLOOR + NOISE_GROWTH * depth**2) * error
    depth[lost | (depth < RANGE[0]) | (depth > RANGE[1])] = np.nan
    return np.round(depth / QUANTUM) * QUANTUM


def _ripple(shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    """Smooth noise of unit variance: coarse noise, interpolated along each axis in turn."""
    field = rng.standard_normal([size // RIPPLE_PIXELS + 2 for size in shape], np.float32)
    for size in shape:
        cell, step = np.divmod(np.arange(size), RIPPLE_PIXELS)
        angle = (step[:, None] * np.pi / 2 / RIPPLE_PIXELS).astype(np.float32)
        field = (field[cell] * np.cos(angle) + field[cell + 1] * np.sin(angle)).T
    return field
