"""Every kind of move from the robot's present state. Each method raises `Unreachable` or plans one."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from ...common.poses import pose
from ...config.cell import FixtureSpec
from ...perception.scene import Scene
from ..carried import Carried
from ..collision.obstacles import Obstacles
from ..devices import HandState, Trajectory
from ..hands.suction import PRESS, PRESS_SPEED, SuctionSpec
from ..robot import Robot
from .carrying import may_pivot
from .collision_model import CollisionModel
from .free import free_path
from .release import ABOVE_RIM, HOVER, YAWS, deliver, over_bin
from .results import Delivery, Unreachable
from .search import Search
from .straight import shifted, straight
from .timing import timed

REJOIN = 0.02  # m


class MotionPlanner:
    def __init__(
        self,
        robot: Robot,
        scene: Scene | None,
        joints: np.ndarray,
        hand: HandState,
        carried: Carried | None = None,
        seed: int = 0,
    ) -> None:
        self.robot, self.joints, self.hand, self.carried = robot, joints, hand, carried
        self.scene, self.seed, self.search = scene, seed, Search(seed)
        self.T_world_grasp = robot.kinematics.forward(joints)
        self.obstacles = Obstacles.of(robot.spec, scene)
        if carried is not None and scene is not None and scene.cloud is carried.scene.cloud:
            self.obstacles = self.obstacles.without(carried.origin)
        self.space = CollisionModel(robot, robot.body(hand.width, hand.joints, carried), self.obstacles)
        if carried is not None:
            self.space.excuse_load(joints)

    def to_postures(
        self, goals: Iterable[np.ndarray], speed: float = 1.0, max_tilt: float | None = None
    ) -> Trajectory:
        """Freely to the first of these joint positions that can be reached, at a share of full `speed`."""
        return timed(
            self.robot, free_path(self.space, self.joints, goals, self.search, max_tilt), share=speed
        )

    def to(self, goal: str | np.ndarray, speed: float = 1.0, max_tilt: float | None = None) -> Trajectory:
        """Freely to a named pose, or to a ``T_world_grasp``."""
        if isinstance(goal, str):
            return self.to_postures(self.robot.postures(goal, self.joints), speed, max_tilt)
        if not self.robot.spec.workspace.contains(goal[:3, 3]):
            raise Unreachable("would leave the workspace")
        return self.to_postures(self.robot.kinematics.solutions(goal, self.joints), speed, max_tilt)

    def along(self, poses: Iterable[np.ndarray], tool_speed: float, touch: bool = False) -> Trajectory:
        """In straight lines through `poses`, stopping at each. With `touch`, seen surfaces may be pushed."""
        return timed(self.robot, self._lines(poses, touch), tool_speed)

    def through(self, poses: Iterable[np.ndarray], tool_speed: float, touch: bool = False) -> Trajectory:
        """As `along`, with no stops: for poses that lie close together on a smooth curve."""
        return timed(self.robot, [np.concatenate(self._lines(poses, touch))], tool_speed)

    def into(self, bin: FixtureSpec, turn: int, gentle: bool, max_tilt: float | None = None) -> Delivery:
        """Over a bin, and if `gentle`, down into it. `turn` counts the earlier drops."""
        depth = gentle * (bin.size[2] + ABOVE_RIM)
        if self.carried is None:
            load = Carried.unknown(self.scene, self.T_world_grasp, self.obstacles.table_height)
            with suppress(Unreachable):
                return self._with(load)._into(bin, turn, depth, max_tilt)
        elif max_tilt is None and may_pivot(self.robot, self.carried):
            # It would strike the rim. So it comes in high, and is lowered.
            with suppress(Unreachable):
                return self._with(self.carried.dangling())._into(
                    bin, turn, depth + self.carried.sag, max_tilt
                )
        try:
            return self._into(bin, turn, depth, max_tilt)
        except Unreachable:
            if self.carried is None or not len(self.carried.points):
                raise
            return self._with(self.carried.as_seen())._into(bin, turn, depth, max_tilt)

    def _with(self, load: Carried) -> "MotionPlanner":
        return MotionPlanner(self.robot, self.scene, self.joints, self.hand, load, self.seed)

    def _into(self, bin: FixtureSpec, turn: int, down: float, max_tilt: float | None) -> Delivery:
        tool = self.robot.tool(self.hand.width, self.hand.joints, self.carried)

        def within(space: CollisionModel) -> Delivery:
            load = self.carried.box if self.carried else tool
            poses = over_bin(bin, self.T_world_grasp, load, tool, turn, max_tilt)
            return deliver(space, self.joints, poses, down, self.search, max_tilt)

        if self.carried is not None and (basket := self.carried.scene.basket) is not None:
            # An object that has come to dangle would catch the rim, and drag the basket along.
            points = np.concatenate([self.obstacles.points, basket.fence(self.carried.sag)])
            with suppress(Unreachable):
                return within(
                    CollisionModel(self.robot, self.space.body, replace(self.obstacles, points=points))
                )
        return within(self.space)

    def standing_at(self, position: tuple[float, ...]) -> np.ndarray:
        """The pose that has the load stand as it did, with the middle of its underside at `position`."""
        if self.carried is None:
            return shifted(self.T_world_grasp, position - self.T_world_grasp[:3, 3])
        box = self.carried.origin
        underside = box.poses[0, :3, 3] - (0, 0, box.halves[0, 2])
        return shifted(self.carried.T_world_grasp, position - underside)

    def onto(
        self, position: tuple[float, ...], max_tilt: float | None = None, yaws: np.ndarray = YAWS
    ) -> Delivery:
        """Stand the load at a position, turned by the first of `yaws` for which there is room."""
        complaints = []
        for yaw in yaws:
            turn = pose(Rotation.from_euler("z", yaw).as_matrix(), np.array(position))
            try:
                return self.down_to(
                    turn @ shifted(self.standing_at(position), np.negative(position)), max_tilt
                )
            except Unreachable as error:
                complaints.append(error)
        raise complaints[0]

    def down_to(self, T_world_grasp: np.ndarray, max_tilt: float | None = None) -> Delivery:
        """Above a pose, and then straight down until the hand is there or its load meets something."""
        unloaded = CollisionModel(
            self.robot, self.robot.body(self.hand.width, self.hand.joints), self.obstacles.solid
        )

        def from_above(height: float) -> Delivery:
            above = shifted(T_world_grasp, (0, 0, height))
            return deliver(self.space, self.joints, [above], height, self.search, max_tilt, unloaded)

        try:
            return from_above(HOVER)
        except Unreachable:
            return from_above(2 * HOVER)

    def press(self) -> Trajectory:
        """A cup's slow way on past a grasp. An arm that feels nothing goes only as far as the lip yields."""
        cup, T = self.robot.hand.spec, self.T_world_grasp
        assert isinstance(cup, SuctionSpec)
        depth = PRESS if self.robot.spec.arm.model.force_sensor else min(PRESS, cup.lip_travel)
        path = straight(self.robot.kinematics, self.joints, shifted(T, depth * T[:3, 2]))
        return timed(self.robot, [path], PRESS_SPEED)

    def rejoin(self, path: np.ndarray) -> Trajectory:
        """Along the rest of a path that is known to be clear, from beside it, as after a guarded stop."""
        kinematics = self.robot.kinematics
        away = np.linalg.norm(kinematics.forward(path)[:, :3, 3] - self.T_world_grasp[:3, 3], axis=1)
        ahead = np.flatnonzero(away < away.min() + REJOIN)[-1]
        pieces = [np.array([self.joints, path[ahead]]), path[ahead:]]
        return timed(self.robot, pieces, self.robot.spec.limits.approach_speed)

    def _lines(self, poses: Iterable[np.ndarray], touch: bool) -> list[np.ndarray]:
        space = CollisionModel(self.robot, self.space.body, self.obstacles.solid) if touch else self.space
        least, pieces = space.no_worse_than(self.joints), [self.joints[None]]
        for T in poses:
            pieces.append(straight(self.robot.kinematics, pieces[-1][-1], T))
            space.require(pieces[-1], least)
        return pieces
