"""Where and how to let go of an object: over a bin, or down at a pose."""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
from scipy.spatial.transform import Rotation

from ...common.poses import pose, transform, unit
from ...config.cell import FixtureSpec
from ..arms.kinematics import bearing
from ..collision.boxes import Boxes
from ..devices import Trajectory
from .collision_model import CAUSES, FIXTURE, CollisionModel
from .free import POSTURES, free_path
from .results import Delivery, Unreachable
from .search import Search
from .straight import shifted, straight
from .timing import timed

MAX_TILT = np.radians(35)  # of the hand over a bin: beyond it an object may stay lying on a finger
ABOVE_RIM = 0.02  # m
WALL_MARGIN = 0.04  # m between a falling object and the bin's walls
SPOTS = ((0, 0), (1, 1), (-1, -1), (1, -1), (-1, 1))  # used in turn, so that no heap grows over the rim
YAWS = np.radians([0, 45, -45, 90, -90, 180])  # that are tried, about the vertical
HOVER = 0.08  # m above a pose from which an object is lowered onto it
GRAZE = 0.001  # m from a fixture
SHORT_STEPS = 2  # of 5 mm, that an object may be let go above its place
LOWERING_SPEED = 0.4  # of the approach speed


def over_bin(
    bin: FixtureSpec,
    T_world_grasp: np.ndarray,
    load: Boxes,
    tool: Boxes,
    turn: int,
    max_tilt: float | None = None,
) -> Iterator[np.ndarray]:
    """Poses from which `load` falls into a bin, those that need the least of the wrist first.

    `load` and the whole `tool`, with the hand, are in the grasp frame. `turn` counts the earlier drops.
    A hand that comes from the side is turned downwards, unless the load has a `max_tilt`.
    """
    approach = T_world_grasp[:3, 2]
    excess = max(np.arccos(np.clip(-approach[2], -1, 1)) - MAX_TILT, 0) * (max_tilt is None)
    righted = Rotation.from_rotvec(excess * unit(np.cross(approach, (0, 0, -1)))).as_matrix()
    swing = bearing(np.array(bin.position)) - bearing(T_world_grasp[:3, 3])
    for higher in (0, 0.06, 0.15):
        for yaw in YAWS:
            R = Rotation.from_euler("z", swing + yaw).as_matrix() @ righted @ T_world_grasp[:3, :3]
            corners = load.corners().reshape(-1, 3) @ R.T @ bin.T_world_fixture[:3, :3]
            low, high = corners.min(axis=0), corners.max(axis=0)
            slack = np.subtract(bin.size, high - low)[:2] / 2 - bin.wall - WALL_MARGIN
            x, y = 0.7 * np.maximum(slack, 0) * SPOTS[turn % len(SPOTS)] - (low + high)[:2] / 2
            z = bin.size[2] + ABOVE_RIM + higher - (tool.corners() @ R[2]).min()
            yield pose(R, transform(bin.T_world_fixture, np.array([x, y, z])))


def deliver(
    space: CollisionModel,
    start: np.ndarray,
    poses: Iterable[np.ndarray],
    down: float,
    search: Search,
    max_tilt: float | None,
    unloaded: CollisionModel | None = None,
) -> Delivery:
    """Go to the first of `poses` that works, and from there up to `down` metres straight down.

    With the robot's `unloaded` space, no fixture may cut that descent short: the load would fall the rest.
    """
    robot, complaint = space.robot, None
    for T in poses:
        for goal in islice(robot.kinematics.solutions(robot.kinematics.nearest(T), start), POSTURES):
            try:
                descent = _descent(space, goal, down, unloaded) if down else None
                return Delivery(timed(robot, free_path(space, start, [goal], search, max_tilt)), descent)
            except Unreachable as error:
                complaint = complaint or error
    raise complaint or Unreachable("is out of the arm's reach")


def _descent(
    space: CollisionModel, start: np.ndarray, depth: float, unloaded: CollisionModel | None
) -> Trajectory:
    """As far down as the load goes before it meets something known."""
    robot = space.robot
    space.require(start[None])
    path = straight(robot.kinematics, start, shifted(robot.kinematics.forward(start), (0, 0, -depth)))
    blocked = (space.gaps(path) < -0.001).any(axis=1)
    steps = int(blocked.argmax()) if blocked.any() else len(path)
    if unloaded is not None:
        grazing = unloaded.gaps(path[: steps + 1])[:, FIXTURE] < GRAZE
        if grazing.any() and (steps := int(grazing.argmax())) < len(path) - SHORT_STEPS:
            raise Unreachable(CAUSES[FIXTURE])
    return timed(robot, [path[: max(steps, 1)]], LOWERING_SPEED * robot.spec.limits.approach_speed)
