"""Cut a complex object into parts, by core extraction with spherical mirroring."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import ConvexHull, KDTree

from ...grasping.shape.solid import Samples, Solid

SIMPLE = 0.85  # the convexity from which an object stays whole
SCALES = np.linspace(1, 2, 10)
SMALLEST = 0.01  # of the object's points
FLAT = 0.95  # the length of a part's mean normal from which it has no curvature to grasp
LINK = 2.2  # point spacings within which two points are neighbours


def split(solid: Solid) -> np.ndarray:
    """The part, from 0 up, of each point of ``solid.surface``. Of ten cuts, the least hull volume wins."""
    surface = solid.surface
    points = surface.points
    if solid.convexity >= SIMPLE:
        return np.zeros(len(points), int)
    spacing = np.sqrt(solid.areas.sum() / len(points))
    links = KDTree(points).query_pairs(LINK * spacing, output_type="ndarray")
    inner = points[core(points, solid.centre)]
    middle = inner.mean(axis=0)
    planes = ConvexHull(inner - middle, qhull_options="QJ").equations
    reached_at = ((points - middle) @ (planes[:, :3] / -planes[:, 3:]).T).max(axis=1)
    cuts = [_merged(_cut(reached_at <= scale + 1e-6, links), surface) for scale in SCALES]
    return min(cuts, key=lambda parts: hull_volume(points, parts))


def core(points: np.ndarray, centre: np.ndarray) -> np.ndarray:
    """The indices of the points on the hull of v′ = v + 2 (r − d) / d · (v − c), with d = ‖v − c‖."""
    offsets = points - centre
    distances = np.linalg.norm(offsets, axis=1, keepdims=True).clip(1e-9)
    return ConvexHull(offsets * (2 * distances.max() / distances - 1), qhull_options="QJ").vertices


def hull_volume(points: np.ndarray, parts: np.ndarray) -> float:
    return sum(ConvexHull(points[parts == part], qhull_options="QJ").volume for part in np.unique(parts))


def _cut(in_core: np.ndarray, links: np.ndarray) -> np.ndarray:
    """The core is one part, and so is each connected piece outside it."""
    outside = links[~in_core[links].any(axis=1)]
    graph = coo_array((np.ones(len(outside), bool), tuple(outside.T)), shape=(len(in_core),) * 2)
    labels = np.where(in_core, -1, connected_components(graph, directed=False)[1])
    return np.unique(labels, return_inverse=True)[1]


def _merged(parts: np.ndarray, surface: Samples) -> np.ndarray:
    """Each part that is too small or too flat to grasp joins the closest one that is neither."""
    counts = np.bincount(parts)
    summed = np.array([np.bincount(parts, along) for along in surface.normals.T])
    graspable = (counts > max(SMALLEST * len(parts), 4)) & (np.linalg.norm(summed, axis=0) < FLAT * counts)
    kept = graspable[parts]
    if not kept.any():
        return np.zeros_like(parts)
    distances, nearest = KDTree(surface.points[kept]).query(surface.points[~kept])
    farthest_first = np.argsort(-distances)
    joins = np.arange(len(counts))
    joins[parts[~kept][farthest_first]] = parts[kept][nearest[farthest_first]]  # the last to write wins
    return np.unique(joins[parts], return_inverse=True)[1]
