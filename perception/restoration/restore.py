"""Restore the views of a cloud that a stereo camera took, and its points with them."""

from dataclasses import replace

import numpy as np

from ...common.odds import logistic
from ..basket import Basket
from ..cloud import Cloud
from ..depth import DepthImage
from ..geometry.planes import subsample
from .flats import Flats
from .network import BLOCK, RESIDUAL, Network, shipped_network
from .warp import levelled, warp_of

WIDEST_HOLE = 0.028  # rad: a wider one is no edge's, and stays
DARK = -2.0  # the log odds of being black plastic or glass, from which a hole stays
DEEPEST = 0.008  # of nearness, beyond all that was measured nearby: no free space is made up
NEAR = 0.012  # m between a restored point and the measured surface that bears it out
BORNE_OUT = (0.1, 0.5)  # the share of an object that must be: a pen on end shows little, and walls have holes
BY_A_WALL = 0.06  # m within which the second share applies
BORDER = 16  # pixels
SAME_DEPTH = 2e-6  # m between a point and the pixel that it was made of
APART = 6  # pixels round points that the cloud has dropped, which stay as they are


def restored(cloud: Cloud, basket: Basket) -> tuple[Cloud, Basket] | None:
    """None if no view has ripples. The basket moves a little with its floor."""
    measured = cloud
    for index, view in enumerate(measured.views):
        if (flats := Flats.of(view, basket)).rippled:
            depth, window = 1 / (1 / view.depth - warp_of(view, flats)), _window(view, basket)
            depth[window] = restored_depth(depth[window], view.intrinsics.fx, shipped_network())
            cloud = _with_depth(cloud, index, depth)
    return None if cloud is measured else (cloud, levelled(basket, cloud))


def is_made_up(points: np.ndarray, measured: Cloud, basket: Basket) -> bool:
    """Whether a restored object may be a hole that was filled wrongly, or a sharpened ripple or rib."""
    near = [np.abs(view.ahead(subsample(points, 200))) < NEAR for view in measured.views]
    (normal, offset), error = basket.floor, basket.clearance
    heights, off_walls = points @ normal + offset, basket.wall_distance(points).max()
    filled_in = np.any(near, axis=0).mean() < BORNE_OUT[int(off_walls < BY_A_WALL)]
    hangs_on_a_wall = heights.min() > 2 * error > off_walls
    return bool(filled_in or heights.max() < error or hangs_on_a_wall)


def _window(view: DepthImage, basket: Basket) -> tuple[slice, ...]:
    """The rows and the columns that show the basket."""
    columns, rows, _, within = view.project(basket.shell(0.03))
    lines = (line[within] if within.any() else line for line in (rows, columns))
    return tuple(slice(max(line.min() - BORDER, 0), line.max() + BORDER) for line in lines)


def _with_depth(cloud: Cloud, index: int, depth: np.ndarray) -> Cloud:
    """What the cloud has dropped of that view, such as the robot's own body, does not come back."""
    from scipy.ndimage import maximum_filter

    view, views = cloud.views[index], list(cloud.views)
    if len(views) == 1 and len(cloud) == np.isfinite(view.depth).sum():  # it has dropped nothing
        view = replace(view, depth=depth)
        return replace(cloud, points=view.points(), views=(view,))
    columns, rows, depths, within = view.project(cloud.points)
    own = within & (np.abs(view.depth[rows, columns] - depths) < SAME_DEPTH)
    dropped = np.isfinite(view.depth)
    dropped[rows[own], columns[own]] = False
    if dropped.any():
        depth = np.where(maximum_filter(dropped, 2 * APART + 1), view.depth, depth)
    views[index], kept = replace(view, depth=depth), replace(view, depth=np.where(dropped, np.nan, depth))
    return replace(cloud, points=np.concatenate([cloud.points[~own], kept.points()]), views=tuple(views))


def restored_depth(measured: np.ndarray, focal: float, network: Network) -> np.ndarray:
    from scipy.ndimage import maximum_filter, minimum_filter

    from .features import features_of

    height, width = measured.shape
    inputs, nearness, reaches = features_of(
        np.pad(measured, [(0, -side % (2 * BLOCK)) for side in (height, width)], "edge")
    )
    outputs = network.outputs(inputs)
    changes = (0.5 + outputs[..., :2]) * reaches + RESIDUAL * outputs[..., 2:4]
    surfaces = nearness[..., None] + np.maximum(changes, reaches[..., 1:] - DEEPEST)
    first = logistic(outputs[..., 6]).clip(1e-4, 1 - 1e-4)
    # Each surface is interpolated by itself, so that an edge stays sharp, and may lie between two cells.
    share, front, back, dark = (
        _doubled(image)[:height, :width]
        for image in (first, first * surfaces[..., 0], (1 - first) * surfaces[..., 1], outputs[..., 7])
    )
    depth = np.where(share > 0.5, share, 1 - share) / np.where(share > 0.5, front, back).clip(1e-3)
    holes, side = np.isnan(measured), int(WIDEST_HOLE * focal / 2) * 2 + 1
    depth[holes & (dark > DARK) | maximum_filter(minimum_filter(holes, side), side)] = np.nan
    return np.asarray(depth, np.float32)


def _doubled(image: np.ndarray) -> np.ndarray:
    """Twice as many rows and columns, the new ones interpolated."""
    for _ in range(2):
        after = np.concatenate([image[1:], image[-1:]])
        image = np.stack([image, (image + after) / 2], axis=1).reshape(2 * len(image), -1).T
    return image
