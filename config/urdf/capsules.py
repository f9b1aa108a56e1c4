"""A few capsules that enclose a surface, and little else."""

from typing import NamedTuple

import numpy as np

from ...common.poses import frame_along
from ..arm import CapsuleSpec
from .shapes import scatter

MOST_CAPSULES = 4  # for one link
WORTHWHILE = 0.93  # of the volume, to which one more capsule must bring it down
POINTS = 1200  # of the surface, to which the capsules are fitted
CUTS = (0.15, 0.3, 0.5, 0.7, 0.85)  # shares of a piece's length
WIDENINGS = np.array([1.001, 1.04, 1.1, 1.2, 1.35])  # of the least radius: a wider capsule may be shorter
FINEST = 0.004  # m: a triangle that is no longer is given whole to one capsule
ROUNDING = 0.0002  # m added to each radius, for the digits that are dropped


class Capsule(NamedTuple):
    volume: float
    start: np.ndarray
    end: np.ndarray
    radius: float

    def outside(self, points: np.ndarray) -> np.ndarray:
        """How far each point is from it, m: negative inside."""
        along, offsets = self.end - self.start, points - self.start
        shares = np.clip(offsets @ along / max(along @ along, 1e-12), 0, 1)
        return np.linalg.norm(offsets - shares[..., None] * along, axis=-1) - self.radius


def enclose(triangles: np.ndarray, link: int) -> list[CapsuleSpec]:
    """Every point of every triangle is inside one of the capsules."""
    if not len(triangles):
        return []
    points = scatter(triangles, POINTS)
    pieces, options = [points], [[_fit(points)]]
    splits = [_split(points)]
    while len(pieces) < MOST_CAPSULES:
        best = int(np.argmax([gain for gain, _ in splits]))
        if not (halves := splits[best][1]):
            break
        pieces[best : best + 1] = halves
        if len(pieces) < MOST_CAPSULES:
            splits[best : best + 1] = map(_split, halves)
        options.append(_tightened([_fit(piece) for piece in pieces], points))
    low, high = points.min(axis=0), points.max(axis=0)
    probes = np.random.default_rng(0).uniform(
        *(low - options[0][0].radius / 2, high + options[0][0].radius / 2), (20000, 3)
    )
    chosen = min(
        options, key=lambda some: (_outside(some, probes).min(axis=0) < 0).sum() / WORTHWHILE ** len(some)
    )
    return [
        CapsuleSpec(
            link=link, start=tuple(c.start.round(4)), end=tuple(c.end.round(4)), radius=round(r + ROUNDING, 4)
        )
        for c, r in zip(chosen, _radii(chosen, triangles), strict=True)
    ]


def _outside(capsules: list[Capsule], points: np.ndarray) -> np.ndarray:
    return np.array([capsule.outside(points) for capsule in capsules])


def _axes(points: np.ndarray) -> np.ndarray:
    """The principal ones, and the link's own, along which its parts are mostly built."""
    return np.concatenate([np.linalg.eigh(np.cov(points.T))[1].T, np.eye(3)])


def _fit(points: np.ndarray) -> Capsule:
    """The smallest of the capsules around these points that lie along one of their `_axes`."""
    frames = np.array([frame_along(axis) for axis in _axes(points)])
    local = points @ frames
    across, along = local[..., 0] + 1j * local[..., 1], local[..., 2]
    middle = (local.min(axis=1) + local.max(axis=1)) / 2
    centres, each = middle[:, 0] + 1j * middle[:, 1], np.arange(len(frames))
    for step in range(12, 30):  # towards the smallest circle (Bădoiu and Clarkson, 2003)
        centres += (across[each, abs(across - centres[:, None]).argmax(axis=1)] - centres) / (2 * step)
    away = abs(across - centres[:, None])
    radii = WIDENINGS[:, None] * away.max(axis=1) + 1e-6
    room = np.sqrt(radii[..., None] ** 2 - away**2)
    low, high = (along + room).min(axis=2), (along - room).max(axis=2)
    volumes = np.pi * radii**2 * (np.maximum(high - low, 0) + 4 / 3 * radii)
    best = np.unravel_index(volumes.argmin(), volumes.shape)
    ends = (low[best], high[best]) if low[best] < high[best] else [(low[best] + high[best]) / 2] * 2
    start, end = (frames[best[1]] @ (centres[best[1]].real, centres[best[1]].imag, z) for z in ends)
    return Capsule(volumes[best], start, end, radii[best])


def _split(points: np.ndarray) -> tuple[float, list[np.ndarray]]:
    """The volume that the best cut in two saves, which may be less than none, and the two pieces."""
    cuts = []
    for along in _axes(points)[2:] @ points.T:
        for share in CUTS:
            below = along < along.min() + share * np.ptp(along)
            if min(below.sum(), (~below).sum()) > POINTS / 50:
                cuts.append([points[below], points[~below]])
    whole = _fit(points[::3]).volume
    gains = [(whole - sum(_fit(piece[::3]).volume for piece in cut), cut) for cut in cuts]
    return max(gains, key=lambda gain: gain[0], default=(-np.inf, []))


def _tightened(capsules: list[Capsule], points: np.ndarray) -> list[Capsule]:
    """Each need only hold the points that are not well inside another."""
    for index in 2 * list(np.argsort([-capsule.volume for capsule in capsules])):
        outside = _outside(capsules, points)
        own = points[(np.delete(outside, index, axis=0).min(axis=0) > -FINEST / 2) & (outside[index] < 1e-6)]
        if len(own) > 3 and (smaller := _fit(own)).volume < capsules[index].volume:
            capsules[index] = smaller
    return capsules


def _radii(capsules: list[Capsule], triangles: np.ndarray) -> np.ndarray:
    """Widened until each triangle, or each piece of it, has all its corners in one capsule."""
    growth = np.zeros(len(capsules))
    while len(triangles):
        outside = _outside(capsules, triangles).max(axis=2)
        nearest, excess = outside.argmin(axis=0), outside.min(axis=0)
        edges = np.linalg.norm(triangles - np.roll(triangles, -1, axis=1), axis=2)
        small = edges.max(axis=1) < FINEST
        np.maximum.at(growth, nearest[small], excess[small])
        left = ~small & (excess > growth[nearest])
        longest_first = (edges[left].argmax(axis=1)[:, None] + np.arange(3)) % 3
        a, b, c = np.take_along_axis(triangles[left], longest_first[..., None], axis=1).transpose(1, 0, 2)
        triangles = np.concatenate([np.stack([end, (a + b) / 2, c], axis=1) for end in (a, b)])
    return growth + [capsule.radius for capsule in capsules]
