"""Compare each view of a cloud with the background's view from the same camera."""

from dataclasses import dataclass, replace

import numpy as np

from ...common.errors import InputError
from ...common.poses import inverse, transform
from ..area import Area
from ..basket import Basket
from ..cloud import Cloud
from ..depth import DepthImage
from .difference import Difference, Moved, Watch, compare

_SAME_POSE = 1e-3  # m, and rad
_COARSE = 4  # pixels: the grid on which the area is looked up
_FLOOR, _RIM = 0.03, 0.01  # m from a floor, and outside a basket's inside, that still count as such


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


def subtract(cloud: Cloud, background: Cloud, area: Area | None, basket: Basket | None) -> Subtraction:
    """A background that no longer fits is not used, and a warning says so."""
    if not len(background):
        raise InputError("the background holds no depth at all")
    differences: list[Difference] = []
    warnings: list[str] = []
    for index, view in enumerate(cloud.views):
        if (empty := _counterpart(index, cloud, background)) is None:
            continue
        try:
            differences.append(compare(view, empty, _watch(view, empty, area, basket)))
            warnings += differences[-1].warnings
        except Moved:
            warnings.append(
                "the background is not used: the camera or the tote has moved since it was recorded, "
                "or the scene was not empty then; record it again"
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
    u, v, depths, within = view.project(points)
    depth = np.full(view.depth.shape, np.nan)
    np.fmin.at(depth, (v[within], u[within]), depths[within])
    return replace(view, depth=depth, color=None) if within.any() else None


def _watch(view: DepthImage, empty: DepthImage, area: Area | None, basket: Basket | None) -> Watch:
    """Outside the area or the basket, the arm moves and other bins fill."""
    height, width = empty.depth.shape
    rays = empty.intrinsics.rays[::_COARSE, ::_COARSE]
    depths = np.array([image.depth[::_COARSE, ::_COARSE] for image in (empty, view)])
    points = transform(empty.T_world_camera, (rays * depths[..., None]).reshape(-1, 3))
    inside = level = np.ones(len(points), bool)
    if area is not None:
        lowered = area.bounds - np.array([[0, 0, _FLOOR], [0, 0, 0]])  # it may begin over the table
        inside = replace(area, bounds=lowered).contains(points)
    if basket is not None:
        local = transform(inverse(basket.T_world_basket), points)
        inside = inside & (np.abs(local[:, :2]) < np.array(basket.size[:2]) / 2 + _RIM).all(axis=1)
        level = local[:, 2] < _FLOOR
    was, now = inside.reshape(depths.shape)
    masks = was, was | now, was & level.reshape(depths.shape)[0]
    return Watch(*(mask.repeat(_COARSE, 0).repeat(_COARSE, 1)[:height, :width] for mask in masks))
