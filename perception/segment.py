"""From a cloud to a scene."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..common.threads import together
from .area import Area
from .background.subtraction import Subtraction, subtract
from .basket import Basket
from .cloud import Cloud
from .containers.contents import contents, flattened, on_floor, without_walls
from .containers.detection import find_basket
from .geometry.denoise import denoise
from .geometry.planes import Patch, subsample
from .geometry.render import render
from .geometry.voxels import voxel_downsample
from .restoration.restore import is_made_up, restored
from .scene import SPACING, Plane, Scene, SceneObject
from .segmentation.marked_objects import MarkedObjects
from .segmentation.mask import read_mask
from .segmentation.objects import find_objects
from .supports.foreground import in_basket, in_foreground, left_out, on_table, surface_under
from .supports.relief import all_raised, measure_relief
from .supports.support import Support, find_support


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

    A basket of the inside `basket_size` is looked for, if none is given. With a `mask`, H × W labels for the
    first view, only what it marks is an object. With a `background`, the same scene empty, only what is new.
    """
    area = workspace if workspace is None or isinstance(workspace, Area) else Area(np.array(workspace))

    def look() -> Basket | None:
        return find_basket(cloud, area, basket_size) if basket is None and basket_size is not None else basket

    return look_and_segment(look, cloud, area, mask, background)


def look_and_segment(
    look: Callable[[], Basket | None],
    cloud: Cloud,
    area: Area | None,
    mask: np.ndarray | None,
    background: Cloud | None,
) -> Scene:
    """`segment`, in the basket that `look` finds. Another core thins the cloud meanwhile."""
    if not len(cloud):
        return Scene(cloud, None, ())
    marks, labelled = (None, False) if mask is None else read_mask(mask, cloud)
    basket, (cloud, sample, everything, seen_by) = together(look, partial(_thinned, cloud))
    measured = cloud
    # A background has the same warp as the cloud, and would no longer match a restored one.
    if basket is not None and background is None and (sharper := restored(cloud, basket)):
        cloud, basket = sharper
        cloud, sample, everything, seen_by = _thinned(cloud)
    support = _support(sample, cloud, area, basket)
    change = Subtraction() if background is None else subtract(cloud, background, area, basket)
    table = None if support.table is None else support.table.plane
    up = Scene(cloud, table, ()).up

    inside = np.arange(len(everything)) if area is None else np.flatnonzero(area.contains(everything))
    points = everything.take(inside, 0)
    eyes = np.array([view.viewpoint for view in cloud.views]).take(seen_by[inside], 0)
    if table is None:
        relief = all_raised(points, up)
    else:
        relief = measure_relief(points, support.surfaces(), cloud.viewpoint, smooth=basket is None)

    # Each source of knowledge overrules the one before: the shape of the room, the background, the mask.
    in_room = basket is None and (area is None or support.shelf is not None)
    free, raised = relief.raised.copy(), points.compress(relief.raised, 0)
    if basket is not None:
        free[relief.raised] = contents(basket, raised)
        everything[inside[~relief.raised]] = flattened(basket, points.compress(~relief.raised, 0))
    elif in_room:
        free[relief.raised] = in_foreground(raised, support, cloud.viewpoint)
    known, new = change.judge(raised)
    free[relief.raised] = np.where(known, new, free[relief.raised])
    if marks is not None:
        free[free] = marks.at(points[free]) > 0

    objects: list[SceneObject] = []
    solid = np.ones(len(everything), bool)
    if free.any() and not labelled:
        at = np.flatnonzero(free)
        objects, everything[inside[at]], specks = find_objects(
            points.take(at, 0), eyes.take(at, 0), relief.heights[at], relief.tall[at], cloud, up
        )
        solid[inside[at[specks]]] = False
    if basket is not None and cloud is not measured:
        objects = [item for item in objects if not is_made_up(item.points, measured, basket)]
    warnings = change.warnings
    if marks is None:
        objects, room = _without_room(objects, support, change, cloud, basket, in_room)
        warnings += left_out(support, room, points) if in_room and not change.differences else ()

    marked = MarkedObjects(cloud, points, eyes, relief.heights, free, table, area)
    if marks is not None:
        objects = marked.added_to(objects, marks)
    else:
        for difference in change.differences:
            objects = marked.added_to(objects, difference.marks, difference.empty.depth)

    if support.levels and objects:
        standing = [surface_under(subsample(item.points, 100), support) for item in objects]
        table = min(standing, key=support.surfaces().index).plane
    obstacles = [everything.compress(solid, 0), *marked.hulls, *([basket.shell()] if basket else [])]
    numbered = tuple(replace(item, id=id) for id, item in enumerate(objects))
    return Scene(
        replace(cloud, points=np.concatenate(obstacles)), table, numbered, basket, warnings + marked.warnings
    )


def _thinned(cloud: Cloud) -> tuple[Cloud, np.ndarray, np.ndarray, np.ndarray]:
    """The cloud with a view, a sample as dense as the camera gave it, its voxels, and the view of each."""
    if not cloud.views:
        cloud = replace(cloud, views=(render(cloud.points, cloud.viewpoint),))
    dense, seen_by = denoise(cloud)
    voxels, first = voxel_downsample(dense, SPACING)
    return cloud, subsample(dense, 12_000), voxels, seen_by[first]


def _support(sample: np.ndarray, cloud: Cloud, area: Area | None, basket: Basket | None) -> Support:
    """The large planes, and the one that the objects stand on."""
    if basket is not None:
        floor = Plane(*basket.floor)
        members = on_floor(basket, sample)
        return Support(Patch(floor, sample[members], members))
    support = find_support(sample if area is None else sample.compress(area.contains(sample), 0), cloud)
    if support.table is None and area is not None:  # the area may begin just over the table
        wider = Area(area.bounds + np.array([[-0.1], [0.1]]), area.fixtures)
        support = find_support(sample[wider.contains(sample)], cloud)
    return support


def _without_room(
    objects: list[SceneObject],
    support: Support,
    change: Subtraction,
    cloud: Cloud,
    basket: Basket | None,
    in_room: bool,
) -> tuple[list[SceneObject], int]:
    """Those that are new, or that lie where objects do; and how many others there were."""
    if basket is not None:
        kept = in_basket(without_walls(basket, objects), Plane(*basket.floor))
    else:
        kept = on_table(objects, support, cloud) if in_room else objects
    kept = [
        item for item in objects if item in kept or change.judge(subsample(item.points, 50))[1].mean() > 0.5
    ]
    return kept, len(objects) - len(kept)
