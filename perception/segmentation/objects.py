"""From the points that rise from the support to separate objects."""

import numpy as np

from ..cloud import Cloud
from ..geometry.normals import fit_surface
from ..geometry.planes import subsample
from ..geometry.voxels import components, groups, neighbours
from ..scene import SceneObject
from .crumbs import find_crumbs
from .evidence import Evidence
from .merging import merge
from .model import SegmentationModel, shipped_model
from .regions import SPECK, Regions
from .supervoxels import supervoxels

_NOISE = 5  # points: fewer are not even an obstacle
_FRAGMENT = 25  # points: so few, in a larger heap, are only a glimpse of something
_RADIUS = 0.007  # m to a point's neighbours, unless the pixels are too coarse for that


def find_objects(
    points: np.ndarray, eyes: np.ndarray, heights: np.ndarray, tall: np.ndarray, cloud: Cloud, up: np.ndarray
) -> tuple[list[SceneObject], np.ndarray, np.ndarray]:
    """The objects among the raised points; those points smoothed; and which of them are specks of noise."""
    evidence = gather_evidence(points, eyes, heights, cloud, up)
    surface = evidence.surface
    heaps = components(surface.points, *evidence.near, 2 * evidence.radius)
    sizes = np.bincount(heaps)[heaps]
    kept = np.flatnonzero(sizes >= SPECK)  # the many specks of a far room would only cost time
    parts = split(evidence.of(sizes >= SPECK), shipped_model()) if len(kept) else []
    found = [
        each
        for each in (kept[part] for part in parts)
        if tall[each].sum() >= _NOISE and len(each) > min(sizes[each[0]] / 2, _FRAGMENT)
    ]
    objects = [
        scene_object(
            surface.points[each], surface.normals[each], cloud, int(np.bincount(heaps[each]).argmax())
        )
        for each in found
    ]
    return objects, surface.points, sizes < _NOISE


def split(evidence: Evidence, model: SegmentationModel) -> list[np.ndarray]:
    """The indices of each object's points, largest first. Crumbs at the edges of depth are in none."""
    labels = merge(supervoxels(evidence), evidence, lambda features, *_: model.same_object(features))
    crumbs = find_crumbs(Regions(labels, evidence), model.crumbs)
    return [each for each in groups(labels, SPECK) if labels[each[0]] not in crumbs]


def gather_evidence(
    points: np.ndarray, eyes: np.ndarray, heights: np.ndarray, cloud: Cloud, up: np.ndarray
) -> Evidence:
    """`eyes` has the camera that saw each point."""
    distance = np.median(np.linalg.norm(subsample(points, 200) - cloud.viewpoint, axis=1))
    radius = neighbour_radius(distance, cloud.views[0].intrinsics.fx)
    near = neighbours(points, radius)
    surface = fit_surface(points, near, eyes)
    return Evidence(surface, near, radius, heights, cloud.views, up, cloud.colors_at(points))


def neighbour_radius(distance: float, focal: float) -> float:
    """m, for points at a `distance` from a camera whose `focal` length is in pixels."""
    return float(np.clip(3.5 * distance / focal, _RADIUS, 0.02))


def scene_object(points: np.ndarray, normals: np.ndarray, cloud: Cloud, heap: int | None) -> SceneObject:
    """With the colour that the cloud's views give it."""
    colors = cloud.colors_at(subsample(points, 300))
    if colors is None:
        return SceneObject(0, points, normals, heap=heap)
    red, green, blue = np.median(colors, axis=0).astype(int).tolist()
    return SceneObject(0, points, normals, heap=heap, color=(red, green, blue))
