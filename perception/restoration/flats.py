"""What a view shows of the two things that are known to be flat: a basket's floor, and the table round it."""

from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from ...common.poses import inverse, transform
from ..basket import Basket
from ..containers.contents import on_floor
from ..depth import DepthImage
from ..geometry.noise import depth_noise

SITES = 64  # along each side of the image
BELOW, ABOVE = 0.03, 0.012  # m from the plane of the floor, between which the table is looked for
RIPPLES = 0.0015  # m at 1 m: the noise from which a view is rippled, if that noise is not white
NOT_WHITE = 1.25  # times the noise between neighbouring patches, which that between distant ones must be


class Flats(NamedTuple):
    rows: np.ndarray
    columns: np.ndarray
    on_table: np.ndarray
    noise: float  # m at 1 m. It is measured here alone, as a heap of small parts looks like ripples too
    rippled: bool

    @classmethod
    def of(cls, view: DepthImage, basket: Basket) -> Self:
        k, shape = view.intrinsics, view.depth.shape
        v, u = np.meshgrid(
            *((np.arange(SITES) * 2 + 1) * side // (2 * SITES) for side in shape), indexing="ij"
        )
        rays = np.dstack([(u - k.cx) / k.fx, (v - k.cy) / k.fy, np.ones(u.shape)])
        points = transform(view.T_world_camera, (rays * view.depth[v, u, None]).reshape(-1, 3))
        local = transform(inverse(basket.T_world_basket), points)
        outside = (np.abs(local[:, :2]) > np.divide(basket.size[:2], 2)).any(axis=1)
        table = (outside & (local[:, 2] > -BELOW) & (local[:, 2] < ABOVE)).reshape(v.shape)
        flat = np.pad(table | on_floor(basket, points).reshape(v.shape), 1, "edge")
        # Beside an object or a wall, its smear bends the floor.
        flat = np.asarray(np.lib.stride_tricks.sliding_window_view(flat, (3, 3)).all(axis=(2, 3)))
        down, across = (np.arange(side) * SITES // side for side in shape)
        bare = replace(view, depth=np.where(flat[down][:, across], view.depth, np.nan))
        noise = depth_noise(bare)
        rippled = noise > max(RIPPLES, NOT_WHITE * depth_noise(bare, apart=0))
        return cls(v[flat], u[flat], table[flat], noise, rippled)
