"""With no workspace to go by, tell the objects on the table from the room around it."""

import numpy as np

from ..cloud import Cloud
from ..geometry.planes import Patch, fit_plane, subsample
from ..scene import Plane, SceneObject
from .support import LARGEST_OBJECT, WALL_RUNS_ON, Support, tolerance_at

_MAX_RANGE = 10.0  # m from the camera
_NEAR, _FURTHER = 1.3, 1.8  # m within which nothing is background; and a multiple of the main object's range
_NEAR_IF_CUT, _FURTHER_IF_CUT = 1.1, 1.4  # the same, for a heap that runs out of the picture
_SCRAP = 100  # points: less, at the table's edge or in the air, is noise or a bit of the room
_RIPPLE = 0.015  # m that a table may seem to rise at the picture's edge
_SKIRTING = 0.03  # m: what stays this close to a wall is a part of it
_OVERHANG, _AFLOAT = 0.1, 0.05  # m past the table's edge, and over it
_AT_EDGE = 0.02  # m within the table's outline


def in_foreground(points: np.ndarray, support: Support, eye: np.ndarray) -> np.ndarray:
    """Whether each point over the table could be an object's: not on a wall, behind one or high up."""
    if support.shelf is not None:
        return support.shelf.holds(points)
    tolerance = tolerance_at(points, eye)
    keep = np.einsum("ij,ij->i", points - eye, points - eye) < _MAX_RANGE**2
    if support.table is not None:
        keep &= support.surfaces()[-1].plane.height(points) < LARGEST_OBJECT
    for wall in support.walls:
        suspects = np.flatnonzero(keep & (wall.plane.height(points) < 2.5 * tolerance))
        keep[suspects] = wall.beyond(points.take(suspects, 0)) > WALL_RUNS_ON
    return keep


def on_table(objects: list[SceneObject], support: Support, cloud: Cloud) -> list[SceneObject]:
    """Of objects sorted by size, those that stand on the table and near the camera."""
    if support.shelf is not None:
        return support.shelf.contents(objects)
    objects = [item for item in objects if not _is_background(item, support, cloud)]
    if support.table is None and objects:
        objects = [item for item in objects if len(item.points) >= min(_SCRAP, len(objects[0].points) / 10)]
    if not objects:
        return []
    ranges = np.array([np.linalg.norm(item.centre - cloud.viewpoint) for item in objects])
    main = np.argmax([len(item.points) for item in objects] / ranges**2)
    near = ranges < max(_NEAR, _FURTHER * ranges[main])
    if support.frame is not None:
        behind = np.flatnonzero(ranges > max(_NEAR_IF_CUT, _FURTHER_IF_CUT * ranges[main]))
        cut = {
            objects[each].heap for each in behind if support.frame.cuts(subsample(objects[each].points, 100))
        }
        near[behind] &= np.array([objects[each].heap not in cut for each in behind], bool)
    return [item for item, kept in zip(objects, near, strict=True) if kept]


def in_basket(objects: list[SceneObject], floor: Plane) -> list[SceneObject]:
    """Without the scraps that float free: a shiny wall's reflections, and bits of its ribs."""
    grounded = {
        item.heap
        for item in objects
        if len(item.points) >= _SCRAP or floor.height(item.points).min() < _AFLOAT
    }
    return [item for item in objects if item.heap in grounded]


def left_out(support: Support, things: int, points: np.ndarray) -> tuple[str, ...]:
    """A warning that counts the room: its planes, the `things` that `on_table` dropped, and what is lower."""
    counts = {"wall": len(support.walls), "other level": len(support.levels), "other thing": things}
    parts = [f"{count} {name}{'s' * (count > 1)}" for name, count in counts.items() if count]
    if support.table is not None:
        lower = int(np.sum(support.surfaces()[0].plane.height(points) < -_AFLOAT))
        parts += [f"{lower:,} points lower than the table"] * (lower >= _SCRAP)
    if not parts:
        return ()
    return (f"left out as part of the room: {', '.join(parts)}; a crop or a mask says where objects are",)


def _is_background(item: SceneObject, support: Support, cloud: Cloud) -> bool:
    """Where `up` is known the table may have been cut away, and can reach further than it shows."""
    if support.table is None or support.frame is None:
        return False
    points = subsample(item.points, 100)
    table = surface_under(points, support)
    beyond, heights, scrap = table.beyond(points), table.plane.height(points), len(item.points) < _SCRAP
    at_edge, afloat = beyond.mean() > -_AT_EDGE, heights.min() > _AFLOAT
    if scrap and (at_edge or afloat):
        return True
    if any(np.mean(np.abs(wall.plane.height(points)) < _SKIRTING) > 0.9 for wall in support.walls):
        return True
    if cloud.up is not None:
        return False
    if support.frame.cuts(points):
        if len(item.points) < 3 * _SCRAP and (scrap or not heights.min() < _RIPPLE < heights.max()):
            return True
        if at_edge and _is_upright_sheet(points, table.plane, cloud.viewpoint):
            return True
        if item.size > LARGEST_OBJECT * (0.6 if at_edge else 1.2):
            return True
    return bool(beyond.min() > _OVERHANG)


def _is_upright_sheet(points: np.ndarray, table: Plane, eye: np.ndarray) -> bool:
    """As is a wall that shows only in a corner of the picture."""
    plane = fit_plane(points, eye)
    flat = np.mean(np.abs(plane.height(points)) < tolerance_at(points, eye)) > 0.95
    return bool(flat and abs(plane.normal @ table.normal) < 0.1)


def surface_under(points: np.ndarray, support: Support) -> Patch:
    """The highest level that a thing is over, or else the lowest."""
    lowest, *others = support.surfaces()
    over = (each for each in reversed(others) if each.plane.height(points).min() > -_RIPPLE)
    return next((each for each in over if each.beyond(points).mean() < _SKIRTING), lowest)
