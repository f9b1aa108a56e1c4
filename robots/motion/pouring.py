"""Tip a vessel: over a bowl about the lip of its mouth, or blindly, to be rid of its contents."""

from collections.abc import Iterable
from itertools import product

import numpy as np
from numpy.typing import ArrayLike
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
TIP_HEIGHT = 0.3  # m over the table
RISES = 0.2, 0.3, 0.4  # m higher still, if the hand points straight up: its wrist is then under the load
TIP_YAWS = np.radians(
    [0, 180, 20, 200, -20, 160, 45, 225, -45, 135]
)  # of its axis, from the line to the base


def plan_pour(
    motion_planner: MotionPlanner, mouth: np.ndarray, radius: float, bowl: FixtureSpec, tilt: float
) -> tuple[Trajectory, Trajectory]:
    """The way to the bowl, and the tipping by `tilt` radians. `mouth` is its middle, in the grasp frame."""
    robot, T_now = motion_planner.robot, motion_planner.T_world_grasp
    swing = bearing(np.array(bowl.position)) - bearing(T_now[:3, 3])
    rotations = Rotation.from_euler("z", swing + YAWS[:, None]).as_matrix() @ T_now[:3, :3]
    ways = (
        _tipping(motion_planner, rotation, mouth, side * radius, bowl, tilt)
        for rotation, side in product(rotations, (1, -1))
    )
    transit, path = _first_free(motion_planner, ways, MAX_TILT)
    return timed(robot, transit, share=CARRYING), timed(robot, [path], share=TIPPING)


def plan_tip(motion_planner: MotionPlanner, over: ArrayLike, tilt: float) -> tuple[Trajectory, Trajectory]:
    """The way to above the x and y of `over`, and a turn there by `tilt` about the closing direction."""
    robot, R_now = motion_planner.robot, motion_planner.T_world_grasp[:3, :3]
    level = unit(np.cross(np.cross(UP, R_now[:, 1]), UP))
    tipped = Rotation.from_rotvec(tilt * level).as_matrix() @ R_now
    start = np.append(over, motion_planner.obstacles.table_height + TIP_HEIGHT)
    ends = [start + rise * max(tipped[2, 2], 0) * UP for rise in RISES]
    radial = bearing(start) - bearing(level)
    turns = Rotation.from_euler("z", radial + TIP_YAWS[:, None]).as_matrix()
    ways = ([pose(turn @ R_now, start), pose(turn @ tipped, end)] for end, turn in product(ends, turns))
    transit, path = _first_free(motion_planner, ways, None)
    return timed(robot, transit), timed(robot, [path], share=CARRYING)


def _first_free(
    motion_planner: MotionPlanner, ways: Iterable[list[np.ndarray]], max_tilt: float | None
) -> tuple[list[np.ndarray], np.ndarray]:
    """For the first list of poses that the arm can follow: the way to its start, and the path through it."""
    kinematics, space, joints = motion_planner.robot.kinematics, motion_planner.space, motion_planner.joints
    complaint = Unreachable("is out of the arm's reach")
    for poses in ways:
        for start in kinematics.solutions(poses[0], joints)[:POSTURES]:
            try:
                path = start[None]
                for T in poses[1:]:
                    path = np.concatenate([path, straight(kinematics, path[-1], T)[1:]])
                space.require(path)
                return free_path(space, joints, [start], motion_planner.search, max_tilt), path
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
