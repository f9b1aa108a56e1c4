"""Regions of a surface, each known by a sample of its points, and the borders between them."""

from functools import cached_property

import numpy as np
from numba import njit

from ...common.poses import unit
from .evidence import Evidence

SPECK = 14  # points: a smaller region is no object, and joins only what it touches
_SAMPLES = (12, 64)  # the fewest and the most of one region


class Regions:
    """Region r has the sample ``samples[starts[r]:starts[r + 1]]``. Labels run from 0 up, with no gap."""

    def __init__(self, labels: np.ndarray, evidence: Evidence) -> None:
        self.evidence, self.sizes = evidence, np.bincount(labels)
        self.counts = counts = np.minimum(self.sizes, (self.sizes // 4).clip(*_SAMPLES))
        self.starts = np.append(0, np.cumsum(counts))
        owner = np.repeat(np.arange(len(counts)), counts)
        rank = np.arange(len(owner)) - self.starts[owner]
        offsets = (rank + rank * 0.618034 % 1) * (self.sizes / counts)[owner]
        order = np.argsort(labels.astype(np.min_scalar_type(len(counts))), kind="stable")
        self.samples = order[(np.cumsum(self.sizes) - self.sizes)[owner] + offsets.astype(int)]

        self.points, self.normals, self.roughness = (each.take(self.samples, 0) for each in evidence.surface)
        self.colors, self.heights = evidence.colors.take(self.samples, 0), evidence.heights[self.samples]
        self.centre, self.normal, self.color = map(self.mean, (self.points, self.normals, self.colors))
        self.arms = self.points - self.centre.take(owner, 0)

    def __len__(self) -> int:
        return len(self.sizes)

    def mean(self, values: np.ndarray) -> np.ndarray:
        """Of each region's rows of `values`, which has one for each sample."""
        return (np.add.reduceat(values, self.starts[:-1]).T / self.counts).T

    @cached_property
    def covariance(self) -> np.ndarray:
        return self.mean(outer(self.arms))

    @cached_property
    def color_spread(self) -> np.ndarray:
        return np.sqrt(np.abs((self.mean(self.colors**2) - self.color**2).sum(axis=1)))

    @cached_property
    def reach(self) -> np.ndarray:
        """From its centre to its farthest sample, m."""
        return np.sqrt(np.maximum.reduceat(dot(self.arms, self.arms), self.starts[:-1]))

    @cached_property
    def levels(self) -> np.ndarray:
        """R × 2: the height of its lowest and of its highest sample, m."""
        return np.column_stack(
            [end.reduceat(self.heights, self.starts[:-1]) for end in (np.minimum, np.maximum)]
        )


def measure_borders(labels: np.ndarray, patches: Regions) -> tuple[np.ndarray, np.ndarray]:
    """The pairs of patches that touch, and for each a row of sums over the links across their border.

    The sums are a count, the links' places (3) and second moments (6), then measures of the joint itself.
    """
    evidence = patches.evidence
    (points, normals, roughness), colors = evidence.surface, evidence.colors
    i, j = _links(points, labels, *evidence.near)
    a, b = labels[i], labels[j]
    p, q, m, n = (each.take(end, 0) for each in (points, normals) for end in (i, j))
    own, other = colors.take(i, 0), colors.take(j, 0)
    flats, middle = unit(patches.normal), (p + q) / 2
    flat_a, flat_b, centre_a, centre_b = (
        each.take(end, 0) for each in (flats, patches.centre) for end in (a, b)
    )
    color_a, color_b = patches.color.take(a, 0), patches.color.take(b, 0)
    length = np.sqrt(dot(p - q, p - q)) + 1e-5
    fold = dot(flat_a - flat_b, unit(centre_a - centre_b))  # over 0 where it is convex
    step = np.abs(dot(centre_a - centre_b, flat_a + flat_b)) / 2
    contrast = np.sqrt(dot(color_a - color_b, color_a - color_b))
    joint = [
        length / evidence.radius,
        2 * dot(m - n, p - q) / length,
        3 * np.maximum(fold, 0),
        3 * np.maximum(-fold, 0),
        fold < -0.25,
        step / 0.003,
        np.abs(dot(p - q, flat_a + flat_b)) / 0.003,
        (np.abs(fold) < 0.2) & (step < 0.0015),
        (dot(p - centre_a, flat_a) + dot(q - centre_b, flat_b)) / 0.001,  # under 0 in a groove
        (roughness[i] + roughness[j]) / 0.001,
        5 * contrast,
        contrast > 0.12,
        5 * np.sqrt(dot(own - other, own - other)),
        10 * (own + other - color_a - color_b)[:, 0],  # under 0 along a line of shadow
    ]
    rows = np.column_stack([np.ones(len(i)), middle, outer(middle), *joint])
    return add_borders(np.column_stack([a, b]), rows)


def add_borders(pairs: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """One row for each pair of two different labels, the lower one first."""
    low, high = np.minimum(*pairs.T), np.maximum(*pairs.T)
    apart = np.flatnonzero(low != high)
    keys = (low << 32 | high)[apart]
    order = np.argsort(keys)
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    order = apart[order]
    return np.column_stack([low, high])[order[firsts]], np.add.reduceat(rows.take(order, 0), firsts)


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->i", a, b)


def outer(vectors: np.ndarray) -> np.ndarray:
    """N × 6: xx, yy, zz, xy, xz and yz."""
    x, y, z = vectors.T
    return np.column_stack([x * x, y * y, z * z, x * y, x * z, y * z])


@njit(cache=True, nogil=True, fastmath=True)
def _links(
    points: np.ndarray, labels: np.ndarray, starts: np.ndarray, indices: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each point that has a neighbour in a patch of a higher label, and the nearest such neighbour."""
    own, other, count = np.empty(len(points), np.int64), np.empty(len(points), np.int64), 0
    for i in range(len(points)):
        nearest = 1e9
        for j in indices[starts[i] : starts[i + 1]]:
            if labels[j] > labels[i]:
                distance = 0.0
                for axis in range(3):
                    distance += (points[j, axis] - points[i, axis]) ** 2
                if distance < nearest:
                    own[count], other[count], nearest = i, j, distance
        count += nearest < 1e9
    return own[:count], other[:count]
