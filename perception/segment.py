"""From a cloud to a scene."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..config.threads import together
from .area import Area
from .basket import Basket
from .basket_detection import find_basket
from .cloud import Cloud
from .denoise import denoise
from .foreground import in_basket, in_foreground, on_table
from .ground import Ground
from .objects import find_objects
from .planes import draw
from .render import render
from .scene import SPACING, Plane, Scene, SceneObject
from .support import Support, find_support
from .voxels import thin

_LOWEST, _LOWEST_TOP = 0.003, 0.0055  # m over the table: of an object's points, and of its top


def segment(
    cloud: Cloud,
    workspace: Area | ArrayLike | None = None,
    basket: Basket | None = None,
    *,
    basket_size: Sequence[float] | None = None,
    mask: np.ndarray | None = None,
    background: Cloud | None = None,
) -> Scene:
    """Find the support plane and the objects on it. In a `basket`, its floor is that plane.

    Within a `workspace`, an `Area` or the (lowest, highest) corner of a box, all that rises from the table
    is an object. Without one, walls and what stands off the table are only obstacles.
    """
    area = workspace if workspace is None or isinstance(workspace, Area) else Area(np.array(workspace))
    if not len(cloud):
        return Scene(cloud, None, ())
    if basket is None and basket_size is not None:
        basket = find_basket(cloud, area, basket_size)
    if not cloud.views:
        cloud = replace(cloud, views=(render(cloud.points, cloud.viewpoint),))
    dense, seen_by = denoise(cloud)
    (support, table, floor), (points, first) = together(
        lambda: _table(draw(dense, 12_000), cloud, area, basket), lambda: thin(dense, SPACING)
    )

    chosen = np.arange(len(points)) if table is None else np.flatnonzero(table.height(points) > _LOWEST / 2)
    if area is not None:
        chosen = chosen[area.contains(points.take(chosen, 0))]
    if basket is not None:
        chosen = chosen[basket.holds(points.take(chosen, 0))]
    up = Scene(cloud, table, ()).up
    heights, noise = _heights(points.take(chosen, 0), table, floor, cloud.viewpoint, up)
    raised = heights > np.maximum(_LOWEST, 3 * noise)
    if area is None and basket is None:
        raised[raised] = in_foreground(points.take(chosen[raised], 0), support, cloud.viewpoint)
    chosen, heights, tall = (
        chosen[raised],
        heights[raised],
        (heights > np.maximum(_LOWEST_TOP, 6 * noise))[raised],
    )

    objects: list[SceneObject] = []
    if len(chosen):
        eyes = np.array([view.viewpoint for view in cloud.views])[seen_by[first[chosen]]]
        objects, points[chosen], specks = find_objects(points[chosen], eyes, heights, tall, cloud, up)
        if specks.any():
            points = points.take(np.delete(np.arange(len(points)), chosen[specks]), 0)
    if basket is not None:
        points = np.concatenate([points, basket.shell()])
        objects = in_basket(objects, Plane(*basket.floor))
    elif area is None:
        objects = on_table(objects, support, cloud)
    numbered = tuple(replace(item, id=id) for id, item in enumerate(objects))
    return Scene(replace(cloud, points=points), table, numbered, basket)


def _table(
    sample: np.ndarray, cloud: Cloud, area: Area | None, basket: Basket | None
) -> tuple[Support, Plane | None, np.ndarray]:
    """The large planes, the one that the objects stand on, and some points of it."""
    if basket is not None:
        floor = Plane(*basket.floor)
        return Support(), floor, sample[basket.holds(sample) & (np.abs(floor.height(sample)) < 0.015)]
    support = find_support(sample if area is None else sample.compress(area.contains(sample), 0), cloud)
    if support.table is None and area is not None:  # the area may begin just over the table
        support = find_support(
            sample[Area(area.bounds + np.array([[-0.1], [0.1]]), area.fixtures).contains(sample)], cloud
        )
    if support.table is None:
        return support, None, sample[:0]
    return support, support.table.plane, support.table.points


def _heights(
    points: np.ndarray, table: Plane | None, floor: np.ndarray, eye: np.ndarray, up: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each point's height over the table, and how unsure that is. With no table, all of them are raised."""
    noise = np.zeros(len(points))
    if table is None:
        levels = points @ up
        return levels - levels.min(initial=np.inf) + 1.1 * _LOWEST_TOP, noise
    heights = table.height(points)
    if len(floor) > 100:
        ground, low = Ground(table, draw(floor, 2000), eye), np.flatnonzero(heights < 0.05)
        heights[low], noise[low] = ground.measure(points.take(low, 0))
    return heights, noise
