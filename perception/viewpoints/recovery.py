"""Where a bare cloud was seen from. Files often say the origin, whether or not that is true."""

import numpy as np

from ...common.poses import unit
from ..cloud import Cloud
from ..geometry.planes import find_planes, subsample
from ..geometry.render import behind, render
from ..scene import Plane
from ..supports.support import LARGEST_OBJECT
from .occlusion import MIN_ELEVATION, Occlusion
from .pinhole import recover_view

_CORE = 0.45  # m about the middle of a cloud that are enough to go by
_CREDIBLE = 0.03  # of the points that a file's own viewpoint may hide, beyond what the best one hides
_UNEXPLAINED, _MAX_VIEWS = 0.15, 4  # the share of hidden points that tells of one more camera
_SAME_EYE = 0.02  # m between a known viewpoint and a recovered one
_OFF_ORIGIN = 0.05  # m from the origin, beyond which a cloud is not in its camera's frame
_OFF_TABLE = 0.01  # m
_TALLEST = 0.3  # m of what stands on a table
_HIDDEN = 0.015  # m behind a surface
_FLOORS = ((2, 0.03), (1, 0.008))  # axes that may point up, and the m by which the cloud may miss their zero
_ON_PLANE = 0.005  # m
_INSIDE = 0.02  # m within a plane's outline


def with_views(
    points: np.ndarray,
    layout: np.ndarray | None = None,
    claimed: np.ndarray | None = None,
    known: np.ndarray | None = None,
    up: np.ndarray | None = None,
) -> tuple[Cloud, str]:
    """The points as a cloud with depth images, and whether their camera was recovered, stated or estimated.

    `layout` marks the filled pixels of an organised cloud. A `claimed` viewpoint is tested,
    and a `known` one is not.
    """
    view = recover_view(points, layout)
    if view is not None and (known is None or np.linalg.norm(known - view.viewpoint) < _SAME_EYE):
        in_world = np.linalg.norm(view.viewpoint) > _OFF_ORIGIN
        up = _floor_axis(points) if up is None and in_world else up
        return Cloud(points, view.viewpoint, (view,), up), "recovered"
    if known is not None:
        return Cloud(points, known, (render(points, known),), up), "stated"

    sample = _core(subsample(points, 60_000))
    level = _floor_axis(sample) if up is None else up
    table, standing = _wide_plane(subsample(sample, 3000))
    side = standing if level is None else level
    table = table if side is not None and table and abs(table.normal @ side) > 0.9 else None
    occlusion = Occlusion(sample, side, table)
    eye, how = occlusion.best_eye(), "estimated"
    for stated in (claimed, np.zeros(3)):
        if stated is not None and _credible(stated, eye, occlusion, side):
            eye, how, level = stated, "stated", level if stated.any() else up
            break
    else:
        if side is None and eye[2] > sample[:, 2].max() and np.ptp(sample, axis=0).max() < LARGEST_OBJECT:
            level = np.array([0.0, 0, 1])  # objects alone, seen from high in z

    views = [render(points, eye)]
    sample = sample if table is None else sample[np.abs(table.height(sample)) > _OFF_TABLE]
    while len(views) < _MAX_VIEWS:  # a cloud fused from several cameras
        hidden = sample[np.all([behind(view, sample) > _HIDDEN for view in views], axis=0)]
        if len(hidden) < max(_UNEXPLAINED * len(sample), 100):
            break
        views.append(render(points, occlusion.eye_for(hidden)))
    return Cloud(points, eye, tuple(views), level), how


def _core(points: np.ndarray) -> np.ndarray:
    """The bulk of a cloud, without strays and the far background."""
    distances = np.linalg.norm(points - np.median(subsample(points, 1000), axis=0), axis=1)
    return points[distances <= max(_CORE, np.quantile(subsample(distances, 1000), 0.6))]


def _floor_axis(points: np.ndarray) -> np.ndarray | None:
    """z or y, if the cloud stands on that axis's zero: it is in a table's frame."""
    floors = np.quantile(subsample(points, 3000), 0.005, axis=0)
    return next((np.eye(3)[axis] for axis, slack in _FLOORS if abs(floors[axis]) < slack), None)


def _wide_plane(points: np.ndarray) -> tuple[Plane | None, np.ndarray | None]:
    """The plane that makes up much of a cloud, and its normal on the side where things stand, if any do."""
    for patch in find_planes(points, np.full(len(points), _ON_PLANE), points[0], most=1):
        if patch.members.mean() > 0.3 and patch.extents[0] > 0.2:
            heights = patch.plane.height(points[patch.beyond(points) < -_INSIDE])
            sides = np.sign(heights[(np.abs(heights) > _OFF_TABLE) & (np.abs(heights) < _TALLEST)])
            clear = abs(sides.sum()) > 3 + 0.8 * len(sides)
            return patch.plane, np.sign(sides.sum()) * patch.plane.normal if clear else None
    return None, None


def _credible(eye: np.ndarray, best: np.ndarray, occlusion: Occlusion, side: np.ndarray | None) -> bool:
    towards = eye - occlusion.centre
    if not 0.1 < np.linalg.norm(towards) < 10 or (side is not None and unit(towards) @ side < MIN_ELEVATION):
        return False
    stated, least = occlusion.shares(np.array([eye, best], float))
    return bool(stated < least + _CREDIBLE)
