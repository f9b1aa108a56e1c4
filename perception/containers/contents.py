"""Tell what lies in a basket from the basket itself."""

import numpy as np

from ...common.poses import inverse, transform
from ..basket import Basket
from ..geometry.normals import fit_surface
from ..geometry.voxels import components, neighbours
from ..scene import SPACING, SceneObject

SKIN = 0.01  # m from a wall: what gets no further is a rib, a label or dirt
FITTINGS = (
    0.035  # m from a wall: what gets no further, and stays in its upper half, is a handle or a rib's top
)
OVER_THE_RIM, OVERHANG = 0.012, 0.06  # m above it, and out past its inside, where a heap may reach
STEEP = 0.6  # the greatest upward part of the normal on a rib's flank
STRAYS = 0.08  # of a thing's points, which may be anywhere


def contents(basket: Basket, points: np.ndarray) -> np.ndarray:
    """For each point of a scene that is raised over its floor, whether it is an object's."""
    local = transform(inverse(basket.T_world_basket), points)
    clear, past_ribs = _clearances(basket, local)
    heaped = (local[:, 2] > basket.size[2] + OVER_THE_RIM) & (clear > -OVERHANG)
    inside = (clear > 0) | heaped

    # Only near the walls is there any doubt. There a rib is steep, and an object leads on to the middle.
    zone = np.flatnonzero(inside & (np.minimum(past_ribs, clear - FITTINGS) < 3 * SPACING))
    if not len(zone):
        return inside
    near = neighbours(local[zone], 2.5 * SPACING)
    upward = np.abs(fit_surface(local[zone], near, local[zone] + (0, 0, 1)).normals[:, 2])
    inside[zone[(upward < STEEP) & (past_ribs[zone] < 0) & ~heaped[zone]]] = False
    zone = zone[inside[zone]]
    if len(zone):
        labels = components(local[zone], *neighbours(local[zone], 2.5 * SPACING), 2.5 * SPACING)
        grounded = np.bincount(labels, local[zone, 2] < basket.size[2] / 2) > 0
        free = (past_ribs[zone] > 0) & (clear[zone] > np.where(grounded, SKIN, FITTINGS)[labels])
        inside[zone] = (np.bincount(labels, free) > 0)[labels]
    return inside


def without_walls(basket: Basket, objects: list[SceneObject]) -> list[SceneObject]:
    """Less the bits of wall that touched an object, and were then parted from it."""

    def stands_out(item: SceneObject) -> bool:
        clear, past_ribs = _clearances(basket, transform(inverse(basket.T_world_basket), item.points))
        return bool(np.mean((past_ribs > 0) & (clear > SKIN)) > STRAYS)

    return [item for item in objects if stands_out(item)]


def on_floor(basket: Basket, points: np.ndarray) -> np.ndarray:
    """For each point, whether it is on the flat of the floor."""
    normal, offset = basket.floor
    return basket.holds(points) & (np.abs(points @ normal + offset) < 1.5 * basket.clearance)


def flattened(basket: Basket, points: np.ndarray) -> np.ndarray:
    """With those on the flat of the floor put into its plane: its noise would keep the fingers off it."""
    normal, offset = basket.floor
    return points - (normal[:, None] * ((points @ normal + offset) * on_floor(basket, points))).T


def _clearances(basket: Basket, local: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """m by which points are clear of the walls, and of their ribs, with the sensor's error taken off.

    Where the floor begins to curve, that error is one of height.
    """
    gaps = basket.gaps(local - (0, 0, basket.clearance)) - basket.clearance
    return basket.rounded(gaps), basket.rounded(gaps - basket.relief)
