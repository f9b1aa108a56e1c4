"""Measure one wall: its rim, its section from the floor up, and its ribs. The floor is z = 0.

The inside of a basket is all but convex, and objects only ever stand in front of its surface. So its section
is made of facets, each with nothing behind it, and seen at the same place in several strips along the wall.
"""

import numpy as np
import scipy

from ...common.poses import unit
from .samples import Samples

STRIP = 0.016  # m along a wall, in which it is measured once
REACH = 0.2  # m from a wall, within which the floor may curve
CORNER = 0.03  # m at each end that are left out
SLOPES = np.radians([*range(5, 66, 6), *range(68, 91, 2)])  # of the facets
FACING = np.cos(np.radians(13))  # between a facet and the points that show it
GRAZING, UPRIGHT = np.sin(np.radians(14)), np.radians(71)
AGREEMENT = 0.005  # m between two strips' places for a facet
LEAST_STRIPS = 3
CROWN = 0.007  # m from a wall's top that are its rim
WIDEST_LEDGE, WIDEST_RIB, WIDEST_RIM = 0.03, 0.05, 0.09  # m


class Side:
    """The samples near one wall, as u (out through it), v (along it) and z."""

    def __init__(self, samples: Samples, bounds: np.ndarray, axis: int, end: int, top: float) -> None:
        """`top` is roughly its height, or NaN if it was not seen."""
        self.sign = 2 * end - 1
        self._axes = np.eye(3)[:, [axis, 1 - axis, 2]] * (self.sign, 1, 1)
        self._ends = bounds[1 - axis] + (CORNER, -CORNER)
        self.face, self.top, self.thickness = float(self.sign * bounds[axis, end]), top, np.nan
        self.dense = self._beside(samples.dense @ self._axes, WIDEST_RIM)[0]
        if np.isfinite(top):
            self._measure_rim()
        points, kept = self._beside(samples.points @ self._axes, REACH)
        (u, _, z), eyes = points.T, samples.eyes[kept] @ self._axes
        inner = (u < self.face + 0.01) & (z > -0.02)
        if np.isfinite(self.top):  # and not the table, where it shows under a wall that leans out
            entry = u + (eyes[:, 0] - u) * (self.top - z) / np.maximum(eyes[:, 2] - z, 1e-3)
            inner &= (z < self.top - CROWN) & (entry < self.face + 0.01)
        self.points, self.normals = points[inner], (samples.normals[kept] @ self._axes)[inner]
        self.facets, self.extent = self._find_facets(unit(eyes - points)[inner])

    def profile(self, heights: np.ndarray, like: np.ndarray | None = None) -> np.ndarray:
        """u at each height. Unseen facets are taken to be `like` those, as far as nothing is behind them."""
        facets = self.facets
        if like is not None:
            facets = np.where(np.isinf(facets), np.maximum(like, self.extent), facets)
        profile = ((facets + heights[:, None] * np.cos(SLOPES)) / np.sin(SLOPES)).min(axis=1)
        return self._with_ledges(np.minimum(profile, self.face), heights)

    def misses(self, heights: np.ndarray, profile: np.ndarray) -> np.ndarray:
        """m by which points of its face lie behind the profile. Those in front of it may be an object's."""
        gaps = self._gaps(self.points, heights, profile) * -self.normals[:, 0]
        return -gaps[(gaps < 0) & (self.normals[:, 0] < -0.4)]

    def _beside(self, points: np.ndarray, reach: float) -> tuple[np.ndarray, np.ndarray]:
        near = np.flatnonzero(np.abs(points[:, 0] - self.face) < reach)
        near = near[(points[near, 1] > self._ends[0]) & (points[near, 1] < self._ends[1])]
        return points[near], near

    def _strips(self, points: np.ndarray) -> np.ndarray:
        return ((points[:, 1] - self._ends[0]) / STRIP).astype(int)

    def _per_strip(self, points: np.ndarray, values: np.ndarray) -> np.ndarray:
        """The largest value, or row of them, in each strip: -∞ where there is none."""
        strips = self._strips(points)
        largest = np.full((int(np.ptp(self._ends) / STRIP) + 1, *values.shape[1:]), -np.inf)
        if len(strips):
            order = np.argsort(strips)
            filled, starts = np.unique(strips[order], return_index=True)
            largest[filled] = np.maximum.reduceat(values[order], starts)
        return largest

    def _measure_rim(self) -> None:
        u, _, z = self.dense.T
        near = self.dense[(np.abs(u - self.face - 0.005) < 0.02) & (np.abs(z - self.top) < 0.025)]
        if len(near) < 10:
            return
        tops = _finite(self._per_strip(near, near[:, 2]))
        top = np.quantile(tops, 0.6, method="nearest")
        self.top = float(np.median(near[np.abs(near[:, 2] - top) < CROWN / 2, 2]))
        crown = self.dense[(np.abs(z - self.top) < CROWN) & (u > self.face - 0.04)]
        self.face = -float(np.quantile(_finite(self._per_strip(crown, -crown[:, 0])), 0.3))
        self.thickness = max(
            float(np.median(_finite(self._per_strip(crown, crown[:, 0])))) - self.face, 0.004
        )

    def _find_facets(self, sights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each slope θ, u sin θ − z cos θ: of its facet (∞ if none shows), and of the last points."""
        outward = np.array([np.sin(SLOPES), np.zeros(len(SLOPES)), -np.cos(SLOPES)])
        offsets, facing = self.points @ outward, self.normals @ outward < -FACING
        facing &= (sights @ outward < -GRAZING) | (SLOPES > UPRIGHT)  # the edge of a shadow is no surface
        furthest = self._per_strip(self.points, offsets)
        shown = self._per_strip(self.points, np.where(facing, offsets, -np.inf))
        trials = np.where(np.isfinite(shown), shown, np.nan)[:, None]
        agreeing = np.abs(shown - trials) < AGREEMENT
        behind = (furthest > trials + 1.5 * AGREEMENT).sum(axis=1)
        votes = agreeing.sum(axis=1) - 2 * behind
        facets = np.full(len(SLOPES), np.inf)
        for slope in np.flatnonzero(votes.max(axis=0) >= LEAST_STRIPS):
            strips = np.sort(shown[agreeing[votes[:, slope].argmax(), :, slope], slope])
            facets[slope] = strips[len(strips) // 2]
        return facets, np.sort(furthest, axis=0)[-min(LEAST_STRIPS, len(furthest))]

    def _with_ledges(self, profile: np.ndarray, heights: np.ndarray) -> np.ndarray:
        """A step that runs along most of the wall narrows all that is under it."""
        gaps = self._gaps(self.points, heights, profile)
        near = (gaps > AGREEMENT) & (gaps < 2 * WIDEST_LEDGE) & (self.points[:, 2] > 0.25 * heights[-1])
        proud, narrow = self.points[near], gaps[near] < WIDEST_LEDGE
        if narrow.sum() < 10:
            return profile
        cells = ((proud - proud.min(axis=0)) / (0.004, STRIP, 0.005)).astype(int)
        filled, heap = np.zeros((2, *cells.max(axis=0) + 1), bool)
        filled[*cells[narrow].T] = heap[*cells[~narrow].T] = True
        filled = scipy.ndimage.maximum_filter(filled, (2, 1, 2)) & ~scipy.ndimage.maximum_filter1d(
            heap.any(axis=0), 5
        )
        lengths = filled.sum(axis=1) * STRIP
        ledge = proud[narrow & (lengths[cells[:, 0], cells[:, 2]] > 0.6 * np.ptp(self._ends))]
        under = np.append(0, heights[:-1])[:, None] < ledge[:, 2]
        return np.minimum(profile, np.where(under, ledge[:, 0], np.inf).min(axis=1, initial=np.inf))

    def ribs(self, heights: np.ndarray, profile: np.ndarray) -> list[tuple[float, bool]]:
        """m by which each stands out, and whether it is clear of the corners.

        Ribs run up to the rim; objects that lie as high mostly reach further in.
        """
        gaps, z = self._gaps(self.dense, heights, profile), self.dense[:, 2]
        on_wall = (gaps > -CROWN) & (gaps < WIDEST_RIB) & (z < np.fmin(self.top, heights[-1]) + CROWN)
        tops = self._per_strip(self.dense[on_wall], z[on_wall])  # the picture may end under the rim
        upper = np.abs(z - tops[self._strips(self.dense)] + 0.012) < 0.02
        upper = np.flatnonzero(upper & (gaps < WIDEST_RIB + 2 * CROWN))
        halves = (upper[::2], upper[1::2])  # a flying pixel is in one only
        proud = np.minimum(*(self._per_strip(self.dense[half], gaps[half]) for half in halves))
        proud[tops < heights[0] + 0.3 * np.ptp(heights)] = 0
        hidden = scipy.ndimage.maximum_filter1d(proud, 3) > WIDEST_RIB
        if hidden.mean() > 0.5:
            return []
        proud = np.where(hidden, 0, np.maximum(proud, 0))
        ribs, count = scipy.ndimage.label(proud > max(proud.max() / 3, 0.003))
        return [(proud[ribs == rib].max(), rib not in ribs[[0, -1]]) for rib in range(1, count + 1)]

    def skew(self, heights: np.ndarray, profile: np.ndarray) -> float:
        """How much its place changes from end to end, where the sensor warps what it sees."""
        face = self.points[self.normals[:, 0] < -0.8]
        gaps = -_finite(self._per_strip(face, -self._gaps(face, heights, profile)))
        gaps = gaps[gaps < WIDEST_LEDGE]
        if len(gaps) < 8:
            return 0.0
        first, second = (np.quantile(half, 0.25) for half in np.array_split(gaps, 2))
        return float(min(2 * abs(first - second), 0.02))

    @staticmethod
    def _gaps(points: np.ndarray, heights: np.ndarray, profile: np.ndarray) -> np.ndarray:
        return np.interp(points[:, 2], heights, profile) - points[:, 0]


def draft(heights: np.ndarray, profile: np.ndarray) -> float:
    """How far the upper part of a wall leans out, over its height."""
    span = 0.3 * np.ptp(heights)
    return float(profile[-1] - np.interp(heights[-1] - span, heights, profile)) / span


def _finite(values: np.ndarray) -> np.ndarray:
    return values[np.isfinite(values)]
