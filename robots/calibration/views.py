"""Random poses of the hand that show a camera the ball, from what is believed of both so far."""

import numpy as np
from scipy.spatial.transform import Rotation

from ...common.poses import frame_along, inverse, pose, transform, unit
from ...config.cell import CellSpec
from ...perception.depth import Intrinsics

HEIGHTS = (0.15, 0.4)  # m of a held ball above the table
NEAREST = 0.35  # m from the camera to the ball
FURTHEST_WRIST = 0.55
PICTURE = 0.75  # the share of the picture's width and height over which the ball is spread
LEAN = np.radians(40)


def hand_before_camera(
    spec: CellSpec, T_world_camera: np.ndarray, lens: Intrinsics, rng: np.random.Generator
) -> np.ndarray | None:
    """``T_world_grasp`` with the ball in the picture, and neither palm nor finger in front of it."""
    place = np.array([*rng.uniform(*spec.search_bounds[:, :2]), spec.table_height + rng.uniform(*HEIGHTS)])
    x, y, z = transform(inverse(T_world_camera), place)
    if z < NEAREST or (np.abs([x, y]) > z * _half_view(lens)).any():
        return None
    to_camera, approach = unit(T_world_camera[:3, 3] - place), unit(rng.normal(size=3))
    if not -0.45 < approach @ to_camera < 0.7 or approach @ unit(place * (1, 1, 0)) < 0.2:
        return None
    roll = Rotation.from_rotvec(approach * rng.uniform(-LEAN, LEAN))
    return pose(frame_along(approach, roll.apply(np.cross(to_camera, approach))), place)


def camera_over_ball(
    spec: CellSpec, T_flange_camera: np.ndarray, ball: np.ndarray, lens: Intrinsics, rng: np.random.Generator
) -> np.ndarray | None:
    """``T_world_grasp`` that has a wrist camera look at the ball from above, and a little past it."""
    upwards = unit(np.array([*np.tan(LEAN) * rng.uniform(-1, 1, 2), 1]))
    eye = ball + upwards * rng.uniform(NEAREST, FURTHEST_WRIST)
    sight = np.array([*rng.uniform(-1, 1, 2) * _half_view(lens), 1])
    rotation = frame_along(-upwards, rng.normal(size=3)) @ frame_along(sight).T
    T_world_grasp = pose(rotation, eye) @ inverse(T_flange_camera) @ spec.hand.T_flange_grasp
    return T_world_grasp if T_world_grasp[2, 3] > spec.table_height + HEIGHTS[0] else None


def _half_view(lens: Intrinsics) -> np.ndarray:
    return PICTURE * np.array([lens.width / lens.fx, lens.height / lens.fy]) / 2
