"""Compare each view of a cloud with the background's view from the same camera."""

from dataclasses import dataclass, replace

import numpy as np

from ...config.errors import InputError
from ..area import Area
from ..cloud import Cloud
from ..depth import DepthImage
from ..poses import inverse, transform
from .difference import Difference, Moved, compare

_SAME_POSE = 1e-3  # m, and rad
_COARSE = 4  # pixels: the grid on which the area is looked up


@dataclass(frozen=True, eq=False)
class Subtraction:
    differences: tuple[Difference, ...] = ()
    warnings: tuple[str, ...] = ()

    def judge(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each point, whether the background can tell if it is new, and whether it is."""
        known, new = np.zeros((2, len(points)), bool)
        for difference in self.differences:
            known |= difference.known.at(points) > 0
            new |= difference.marks.at(points) > 0
        return known | new, new


def subtract(cloud: Cloud, background: Cloud, area: Area | None) -> Subtraction:
    """A background that no longer fits is not used, and a warning says so."""
    if not len(background):
        raise InputError("the background holds no depth at all")
    differences: list[Difference] = []
    warnings: list[str] = []
    for index, view in enumerate(cloud.views):
        if (empty := _counterpart(index, cloud, background)) is None:
            continue
        try:
            differences.append(compare(view, empty, _watched(empty, area)))
            warnings += differences[-1].warnings
        except Moved as moved:
            warnings.append(
                f"the background is not used, as {moved}: the camera or the tote has moved since it was "
                "recorded, or the scene was not empty then; record it again"
            )
    if not differences and not warnings:
        warnings.append("the background is not used: no camera is where it was recorded from")
    return Subtraction(tuple(differences), tuple(dict.fromkeys(warnings)))


def _counterpart(index: int, cloud: Cloud, background: Cloud) -> DepthImage | None:
    """The background in the pixels of one view."""
    view = cloud.views[index]
    placed = (
        each
        for each in background.views
        if np.allclose(each.T_world_camera, view.T_world_camera, 0, _SAME_POSE)
    )
    empty = next(placed, None)
    if empty is not None and empty.depth.shape == view.depth.shape:
        return empty if np.isfinite(empty.depth).any() else None
    if empty is not None and np.isfinite(empty.depth).sum() == len(background):
        old, new = empty.intrinsics, view.intrinsics
        raise InputError(
            f"the background is {old.width} × {old.height} pixels, and the depth {new.width} × {new.height}"
        )
    return _reproject(background.points, view) if len(cloud.views) == 1 else None


def _reproject(points: np.ndarray, view: DepthImage) -> DepthImage | None:
    """For a background that came as loose points, or from another pose."""
    local = transform(inverse(view.T_world_camera), points)
    u, v, within = view.intrinsics.pixels(local)
    depth = np.full(view.depth.shape, np.nan)
    np.fmin.at(depth, (v[within], u[within]), local[within, 2])
    return replace(view, depth=depth, color=None) if within.any() else None


def _watched(empty: DepthImage, area: Area | None) -> np.ndarray:
    """The pixels whose background lies in the area. Outside it, the arm moves and the bins fill."""
    height, width = empty.depth.shape
    if area is None:
        return np.ones((height, width), bool)
    local = (empty.intrinsics.rays[::_COARSE, ::_COARSE] * empty.depth[::_COARSE, ::_COARSE, None]).reshape(
        -1, 3
    )
    reach = Area(
        area.bounds - np.array([[0, 0, 0.03], [0, 0, 0]]), area.fixtures
    )  # it may begin over the table
    inside = reach.contains(transform(empty.T_world_camera, local)).reshape(-(-height // _COARSE), -1)
    return inside.repeat(_COARSE, 0).repeat(_COARSE, 1)[:height, :width]
