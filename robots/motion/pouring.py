"""Tip a vessel over a bowl, about the lip of its mouth."""

from itertools import product

import numpy as np
from scipy.spatial.transform import Rotation

from ...common.poses import UP, pose, unit
from ...config.cell import FixtureSpec
from ..arms.kinematics import bearing
from ..devices import Trajectory
from .free import POSTURES, free_path
from .planner import MotionPlanner
from .results import Unreachable
from .straight import straight
from .timing import timed

STEP = np.radians(8)
ABOVE_RIM = 0.015  # m under the lowest part of the hand and the vessel
SHORT = 0.15  # of the bowl's width, by which the lip stays short of its middle: what falls flies on
MAX_TILT = 0.3  # rad on the way there
CARRYING, TIPPING = 0.5, 0.25  # shares of the cell's speed
YAWS = np.radians([0, 35, -35, 70, -70, 120, -120, 180])


def plan_pour(
    motion_planner: MotionPlanner, mouth: np.ndarray, radius: float, bowl: FixtureSpec, tilt: float
) -> tuple[Trajectory, Trajectory]:
    """The way to the bowl, and the tipping by `tilt` radians. `mouth` is its middle, in the grasp frame."""
    robot, R_now = motion_planner.robot, motion_planner.T_world_grasp[:3, :3]
    swing = bearing(np.array(bowl.position)) - bearing(motion_planner.T_world_grasp[:3, 3])
    complaint = Unreachable("is out of the arm's reach")
    for yaw, side in product(YAWS, (1, -1)):
        rotation = Rotation.from_euler("z", swing + yaw).as_matrix() @ R_now
        poses = _tipping(motion_planner, rotation, mouth, side * radius, bowl, tilt)
        for start in robot.kinematics.solutions(poses[0], motion_planner.joints)[:POSTURES]:
            try:
                path = start[None]
                for T in poses[1:]:
                    path = np.concatenate([path, straight(robot.kinematics, path[-1], T)[1:]])
                motion_planner.space.require(path)
                transit = free_path(
                    motion_planner.space, motion_planner.joints, [start], motion_planner.search, MAX_TILT
                )
                return timed(robot, transit, share=CARRYING), timed(robot, [path], share=TIPPING)
            except Unreachable as error:
                complaint = error
    raise complaint


def _tipping(
    motion_planner: MotionPlanner,
    rotation: np.ndarray,
    mouth: np.ndarray,
    aside: float,
    bowl: FixtureSpec,
    tilt: float,
) -> list[np.ndarray]:
    """It turns about the level line from the palm to the mouth, so that nothing is poured over the hand."""
    corners = motion_planner.robot.tool(
        motion_planner.hand.width, motion_planner.hand.joints, motion_planner.carried
    ).corners()
    onward = unit(np.cross(UP, rotation @ (mouth - corners[0].mean(axis=0)))) * np.sign(aside)
    lip = mouth + abs(aside) * onward @ rotation
    place = bowl.position + (bowl.size[2] + ABOVE_RIM) * UP - SHORT * min(bowl.size[:2]) * onward
    angles = np.linspace(0, tilt, int(tilt / STEP) + 2)
    rotations = Rotation.from_rotvec(np.outer(angles, np.cross(UP, onward))).as_matrix() @ rotation
    hanging = (rotations[:, 2] @ (lip - corners.reshape(-1, 3)).T).max(axis=1)
    return [pose(R, place + height * UP - R @ lip) for R, height in zip(rotations, hanging, strict=True)]
