"""Bring a point of the load to a place, with an axis of the load along a direction."""

import numpy as np

from ...common.poses import frame_along, pose
from ..devices import Trajectory
from .collision_model import CAUSES
from .planner import MotionPlanner
from .results import Unreachable

ROLLS = np.radians(np.arange(0, 360, 30))


def plan_presenting(
    motion_planner: MotionPlanner, point: np.ndarray, axis: np.ndarray, T_world_goal: np.ndarray, speed: float
) -> Trajectory:
    """`point` and `axis`, in the grasp frame, go to the goal's origin and z. The turn about z is free."""
    kinematics, postures = motion_planner.robot.kinematics, []
    for roll in ROLLS:
        rolled = frame_along(np.array([0.0, 0, 1]), np.array([np.cos(roll), np.sin(roll), 0]))
        rotation = T_world_goal[:3, :3] @ rolled @ frame_along(axis).T
        postures += kinematics.solutions(
            pose(rotation, T_world_goal[:3, 3] - rotation @ point), motion_planner.joints
        )
    if not postures:
        raise Unreachable("is out of the arm's reach")
    blocked = motion_planner.space.gaps(np.array(postures)) < 0
    clear = [joints for joints, causes in zip(postures, blocked, strict=True) if not causes.any()]
    if not clear:
        raise Unreachable(CAUSES[blocked.sum(axis=0).argmax()])
    return motion_planner.to_postures(
        sorted(clear, key=lambda joints: kinematics.effort(motion_planner.joints, joints)), speed
    )
