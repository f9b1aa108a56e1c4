"""From the points that rise from the support to separate objects."""

import numpy as np

from .assemble import assemble
from .cloud import Cloud
from .normals import fit_surface
from .planes import draw
from .scene import SceneObject
from .terraces import split_terraces
from .voxels import components, neighbours
from .watershed import cut_regions

_MIN_POINTS, _SPECK = 14, 5  # of an object, and of anything that is more than noise
_RADIUS = 0.007  # m to a point's neighbours, unless the pixels are too coarse for that


def find_objects(
    points: np.ndarray, eyes: np.ndarray, heights: np.ndarray, tall: np.ndarray, cloud: Cloud, up: np.ndarray
) -> tuple[list[SceneObject], np.ndarray, np.ndarray]:
    """The objects among the raised points; those points smoothed; and which of them are specks of noise."""
    pixel = (
        np.median(np.linalg.norm(draw(points, 200) - cloud.viewpoint, axis=1)) / cloud.views[0].intrinsics.fx
    )
    radius = float(np.clip(3.5 * pixel, _RADIUS, 0.02))
    near = neighbours(points, radius)
    surface = fit_surface(points, near, eyes)
    heaps = components(surface.points, *near, 2 * radius)
    regions = np.where((np.bincount(heaps, tall) >= _SPECK)[heaps], cut_regions(surface, near, radius), -1)
    found = [
        whole[mask]
        for whole in assemble(regions, surface, near, radius, heights, cloud.views, up)
        if len(whole) >= _MIN_POINTS and tall[whole].sum() >= _SPECK
        for mask in split_terraces(surface.points[whole], surface.normals[whole], heights[whole], up)
    ]
    objects = [
        scene_object(
            surface.points[each], surface.normals[each], cloud, int(np.bincount(heaps[each]).argmax())
        )
        for each in sorted(found, key=len, reverse=True)
    ]
    return objects, surface.points, (np.bincount(heaps) < _SPECK)[heaps]


def scene_object(points: np.ndarray, normals: np.ndarray, cloud: Cloud, heap: int | None) -> SceneObject:
    """With the colour that the cloud's views give it."""
    colors = cloud.colors_at(draw(points, 300))
    if colors is None:
        return SceneObject(0, points, normals, heap=heap)
    red, green, blue = np.median(colors, axis=0).astype(int).tolist()
    return SceneObject(0, points, normals, heap=heap, color=(red, green, blue))
