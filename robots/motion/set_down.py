"""Stand the load at an exact pose: hover, descend, feel for the support, let go and back out."""

from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy.spatial.transform import Rotation

from ...common.poses import UP
from ..collision.obstacles import Obstacles
from ..devices import Trajectory
from ..robot import Robot
from .collision_model import CollisionModel
from .free import POSTURES
from .planner import MotionPlanner
from .results import Unreachable
from .straight import STEP, shifted, straight
from .timing import timed

HOVERS = (0.04, 0.1, 0.18)  # m over the pose, the first at which the load is clear of its neighbours
SHORT = 0.005  # m over the pose, from where the support is felt for
OVERSHOOT = 0.03  # m under the pose, at most: an underside that no camera saw may be higher than thought
UNFELT = 0.001  # m over the pose at which an arm with no force sensor lets go
BACK_OUT = 0.06  # m
RELEASE = 0.012  # m by which the hand opens
CLEAR = 0.002  # m between the hovering load and anything else
CARRYING_SPEED = 0.6  # of the cell's speed, so that the load stays as it was measured
FEELING_SPEED = 0.02  # m/s


@dataclass(frozen=True, eq=False)
class SetDown:
    transit: Trajectory
    descent: Trajectory
    touch: Trajectory  # slowly on, to be ended by contact


def released(robot: Robot, width: float) -> float:
    """The opening at which a hand has let go of something this wide."""
    return min(width + RELEASE, robot.spec.hand.model.opening)


def backed_out(T_world_grasp: np.ndarray, falling_up: np.ndarray | None = None) -> np.ndarray:
    """Against the approach, and a little up. As a leaning object falls upright, that way turns with it."""
    if falling_up is None:
        return shifted(T_world_grasp, -BACK_OUT * T_world_grasp[:3, 2] + STEP * UP)
    x, y, z = Rotation.align_vectors(UP, falling_up)[0].apply(-T_world_grasp[:3, 2])
    return shifted(T_world_grasp, BACK_OUT * np.array([x, y, max(z, 0)]))


def opened_space(
    robot: Robot, obstacles: Obstacles, width: float, joints: tuple[float, ...] | None
) -> CollisionModel:
    """The robot as it lets go."""
    opening = released(robot, width)
    return CollisionModel(
        robot, robot.body(opening, joints and robot.hand.reopened(joints, (width, opening))), obstacles
    )


def release_posture(
    opened: CollisionModel, T_world_grasp: np.ndarray, near: np.ndarray, T_world_away: np.ndarray
) -> np.ndarray:
    """Joint positions at a pose, which the hand can be lowered to and back out of. Raises `Unreachable`."""
    kinematics, complaint = opened.robot.kinematics, None
    for joints in islice(kinematics.solutions(T_world_grasp, near), POSTURES):
        try:
            opened.require(joints[None])
            for T in (shifted(T_world_grasp, HOVERS[0] * UP), T_world_away):
                opened.require(straight(kinematics, joints, T))
            return joints
        except Unreachable as error:
            complaint = complaint or error
    raise complaint or Unreachable("is out of the arm's reach")


def plan_set_down(
    planner: MotionPlanner, opened: CollisionModel, joints: np.ndarray, max_tilt: float | None
) -> SetDown:
    """The moves to a `release_posture`."""
    robot, kinematics = planner.robot, planner.robot.kinematics
    T, speed = kinematics.forward(joints), robot.spec.limits.approach_speed
    short = straight(kinematics, joints, shifted(T, SHORT * UP))[-1]
    for hover in HOVERS:
        descent = straight(kinematics, short, shifted(T, hover * UP))[::-1]
        if planner.space.gaps(descent[:1]).min() > CLEAR:
            break
    opened.require(descent)
    transit = planner.to_postures([descent[0]], CARRYING_SPEED, max_tilt)
    below = -OVERSHOOT if robot.spec.arm.model.force_sensor else UNFELT
    touch = straight(kinematics, short, shifted(T, below * UP))
    blocked = np.append(opened.gaps(touch).min(axis=1) < -STEP, True)
    touch = touch[: max(int(blocked.argmax()), 2)]
    return SetDown(transit, timed(robot, [descent], speed / 2), timed(robot, [touch], FEELING_SPEED))
