"""The steps of the released rule-based segmentation, answered by today's model where it can."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ..common.poses import frame_along, unit
from ..perception.depth import DepthImage
from ..perception.geometry.normals import Surface
from ..perception.geometry.planes import subsample
from ..perception.geometry.voxels import Neighbours, groups, neighbours
from ..perception.segmentation.evidence import Evidence
from ..perception.segmentation.merging import merge
from ..perception.segmentation.model import shipped_model
from ..perception.segmentation.regions import Regions, dot, measure_borders
from ..perception.segmentation.supervoxels import supervoxels

CRUMB = 25


def cut_regions(surface: Surface, near: Neighbours, radius: float) -> np.ndarray:
    """A label for each point, shared across every border that is not concave."""
    evidence = Evidence(surface, near, radius, np.zeros(len(surface.points)), (), np.array([0.0, 0, 1]))
    patches = Regions(labels := supervoxels(evidence), evidence)
    a, b = measure_borders(labels, patches)[0].T
    convex = dot(patches.normal[a] - patches.normal[b], unit(patches.centre[a] - patches.centre[b])) > -0.15
    links = coo_array((np.ones(convex.sum()), (a[convex], b[convex])), shape=(len(patches),) * 2)
    return connected_components(links, directed=False)[1][labels]


def assemble(
    regions: np.ndarray,
    surface: Surface,
    near: Neighbours,
    radius: float,
    heights: np.ndarray,
    views: Sequence[DepthImage],
    up: np.ndarray,
) -> list[np.ndarray]:
    """The indices of each object's points. Points of region -1 are left out."""
    kept = np.flatnonzero(regions >= 0)
    if not len(kept):
        return []
    surface = Surface(*(each[kept] for each in surface))
    evidence = Evidence(surface, neighbours(surface.points, radius), radius, heights[kept], views, up)
    patches = np.unique(regions[kept], return_inverse=True)[1]
    labels = merge(patches, evidence, lambda features, *_: shipped_model().same_object(features))
    return [kept[members] for members in groups(labels)]


@dataclass(frozen=True)
class Border:
    closeness: float = 0.0
    seam: float = 0.0

    def __add__(self, other: "Border") -> "Border":
        return Border(self.closeness + other.closeness, self.seam + other.seam)


@dataclass(frozen=True, eq=False)
class Part:
    members: np.ndarray
    surface: Surface
    all_heights: np.ndarray
    known_hollow: "Part | None" = None

    points = property(lambda self: self.surface.points[subsample(self.members, 200)])
    normals = property(lambda self: self.surface.normals[subsample(self.members, 200)])
    heights = property(lambda self: self.all_heights[subsample(self.members, 200)])
    arms = property(lambda self: self.points - self.points.mean(axis=0))
    width = property(lambda self: float(np.sqrt(12 * abs(np.linalg.eigvalsh(np.cov(self.arms.T))[1]))))
    flank = property(lambda self: max(self.width, self.heights.max() * (self.heights.min() < 0.01)))

    @property
    def hollow(self) -> "Part | None":
        converging = np.sum(self.arms * self.normals) < -0.15 * np.linalg.norm(self.arms, axis=1).sum()
        return self if converging and len(self.members) >= CRUMB else self.known_hollow

    def joined(self, other: "Part") -> "Part":
        members = np.concatenate([self.members, other.members])
        return replace(self, members=members, known_hollow=self.hollow or other.hollow)


def belongs(part: Part, host: Part, border: Border, views: Sequence[DepthImage], up: np.ndarray) -> bool:
    regions = np.full(len(part.all_heights), -1)
    regions[part.members], regions[host.members] = 0, 1
    near = neighbours(part.surface.points, 0.007)
    return len(assemble(regions, part.surface, near, 0.007, part.all_heights, views, up)) == 1


def hangs_on(part: Part, host: Part) -> bool:
    """Small, off the table, and beside its host, not on top of it."""
    beside = part.heights.min() > 0.012 and part.heights.max() < host.heights.max() + 0.005
    return bool(beside and len(part.members) < 0.3 * len(host.members))


def split_terraces(
    points: np.ndarray, normals: np.ndarray, heights: np.ndarray, up: np.ndarray
) -> list[np.ndarray]:
    """Masks of two objects if there are two level tops, else of one."""
    level = normals @ up > 0.978
    step = np.quantile(heights[level], 0.9) - 0.015 if level.any() else 0
    tops = [level & (heights > step), level & (heights <= step)]
    if min(top.sum() for top in tops) < 150:
        return [np.ones(len(points), bool)]
    footprints = points @ frame_along(up)[:, :2]
    to_upper, to_lower = (KDTree(footprints[top]).query(footprints)[0] for top in tops)
    tall = (heights > heights[tops[1]].max()) | (to_upper < to_lower)
    return [tall, ~tall]
