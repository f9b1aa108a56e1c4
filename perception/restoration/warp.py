"""A stereo camera's slow warp, told from how it bends what is flat: a basket's floor, and the table round it.

The warp is taken for a Gaussian process in nearness, 1 / depth, in which a plane is linear.
"""

from dataclasses import replace

import numpy as np

from ...common.poses import frame_along, inverse, pose, transform
from ..basket import Basket
from ..cloud import Cloud
from ..containers.contents import on_floor
from ..depth import DepthImage
from ..geometry.planes import fit_plane, subsample
from .flats import Flats

WIDTH = 0.15  # rad: the σ of the warp's bumps, in RealSense D435 captures
SIZE = 1.4  # of the warp, against the ripples
FEWEST = 100  # sampled points that make a floor
ROUNDS = 4  # of reweighting
OUTLIER = 2.5  # standard deviations


def warp_of(view: DepthImage, flats: Flats) -> np.ndarray:
    """For each pixel, by how much its nearness is too great."""
    k, (v, u, on_table, noise, _) = view.intrinsics, flats
    down, across = _bumps(k.height, WIDTH * k.fy), _bumps(k.width, WIDTH * k.fx)
    bumps = (down[v, :, None] * across[u, None]).reshape(len(u), -1)
    plane = [(u - k.cx) / k.fx, (v - k.cy) / k.fy, np.ones(len(u)), on_table]  # the table is a little lower
    terms, nearness = np.column_stack([bumps, *plane]), 1 / view.depth[v, u]
    prior, weights = np.diag(np.append(np.full(bumps.shape[1], SIZE**-2), [1e-9] * 4)), np.ones(len(u))
    for _ in range(ROUNDS):
        fit = np.linalg.solve(terms.T * weights @ terms + prior, terms.T @ (weights * nearness))
        weights = 0.5 / (1 + ((nearness - terms @ fit) / (OUTLIER * noise)) ** 4)
    warp, most = down @ fit[:-4].reshape(down.shape[1], -1) @ across.T, OUTLIER * SIZE * noise
    return np.asarray(warp.clip(-most, most), np.float32)  # more is a floor that truly sags


def levelled(basket: Basket, cloud: Cloud) -> Basket:
    """Moved onto the floor that a cloud without warp shows, if it shows enough of one."""
    points, T = subsample(cloud.points, 12_000), basket.T_world_basket
    points = points[on_floor(basket, points)]
    if len(points) < FEWEST or transform(inverse(T), points)[:, :2].std(axis=0).min() < basket.size[1] / 8:
        return basket
    floor = fit_plane(points, cloud.viewpoint)
    for _ in range(2):
        misses = np.abs(floor.height(points))
        floor = fit_plane(points[misses <= np.quantile(misses, 0.7)], cloud.viewpoint)
    middle = T[:3, 3] - floor.height(T[:3, 3]) * floor.normal
    return replace(basket, T_world_basket=pose(frame_along(floor.normal, T[:3, 1]), middle))


def _bumps(size: int, sigma: float) -> np.ndarray:
    """For each pixel along a side, the heights of Gaussians whose squares add up to 1."""
    centres = np.linspace(-sigma, size + sigma, int(size / sigma / 1.2) + 3)
    heights = np.exp(-0.5 * ((np.arange(size)[:, None] - centres) / sigma) ** 2)
    return np.asarray(heights / np.linalg.norm(heights, axis=1, keepdims=True))
