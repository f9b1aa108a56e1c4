"""One calibration of one camera. A fixed camera sees a ball in the hand, a wrist camera one on the table."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from ...common.errors import DeviceFault
from ...common.poses import inverse, transform
from ...config.cell import FixtureSpec
from ..cell import Cell
from ..devices import Trajectory
from ..motion.planner import MotionPlanner
from ..motion.results import Unreachable
from ..robot import Robot
from .ball import find_ball
from .solve import Refused, Sighting, Solution, solve
from .views import camera_over_ball, hand_before_camera

TICK = 0.02  # s
SETTLING = 0.3  # s between the end of a motion and a picture
CAMERA_ROOM = 0.24  # m: the side of a cube around a fixed camera that the arm stays out of
DRAWS = 2000  # random poses that are tried for one view
CHOICES = 4  # reachable ones, of which the nearest is taken
ROUGHLY_SURE = (0.02, 0.05)  # m and rad of deviation, under which a solution aims better than the cell's file
STILL = 0.001  # rad that a joint may move during a picture


class Session:
    def __init__(self, cell: Cell, camera: str, diameter: float, seed: int = 0) -> None:
        self._cell, self._name, self._radius = cell, camera, diameter / 2
        self._rng = np.random.default_rng(seed)
        spec = cell.spec
        self._on_wrist = spec.cameras[camera].mount == "wrist"
        self._T_mount_camera = spec.cameras[camera].pose.matrix
        self._ball = spec.hand.T_flange_grasp[:3, 3]
        if self._on_wrist:
            self._ball = np.array([*spec.search_bounds.mean(axis=0)[:2], spec.table_height + self._radius])
        else:
            below = tuple(self._T_mount_camera[:3, 3] - (0, 0, CAMERA_ROOM / 2))
            room = FixtureSpec(position=below, size=(CAMERA_ROOM,) * 3)
            spec = spec.model_copy(update={"fixtures": {**spec.fixtures, "the camera": room}})
        self._robot = Robot(spec)
        self._lens = cell.cameras[camera].capture().intrinsics
        self.sightings: list[Sighting] = []

    def tour(self, views: int) -> Iterator[bool]:
        """Move about until the ball was seen `views` times. Yields whether each pose showed it."""
        for tried in range(3 * views):
            if len(self.sightings) >= views or (tried >= views / 2 and not self.sightings):
                return
            self._follow(self._next_move())
            yield self.look(aimed=True)
            with suppress(Refused):
                solution = solve(self.sightings, self._ball)
                if np.less(solution.deviation, ROUGHLY_SURE).all():
                    self._T_mount_camera, self._ball = solution.T_mount_camera, solution.ball

    def look(self, aimed: bool) -> bool:
        """Take a picture, and keep it if the ball is in it. Unless `aimed`, the ball may be anywhere."""
        cell = self._cell
        cell.clock.sleep(SETTLING)
        joints, image = cell.arm.joints(), cell.cameras[self._name].capture()
        if np.abs(cell.arm.joints() - joints).max() > STILL:
            return False
        T_world_flange = self._robot.kinematics.frames(joints)[-1]
        T_mount_holder = inverse(T_world_flange) if self._on_wrist else T_world_flange
        near = transform(inverse(self._T_mount_camera) @ T_mount_holder, self._ball) if aimed else None
        if (centre := find_ball(image, self._radius, near)) is not None:
            self.sightings.append(Sighting(T_mount_holder, centre))
        return centre is not None

    def result(self) -> Solution:
        """Raises `Refused` if the sightings do not settle the pose."""
        solution = solve(self.sightings, self._ball)
        solution.vouch()
        return solution

    def go_home(self) -> None:
        with suppress(Unreachable):
            self._follow(self._motion_planner().to("home"))

    def _next_move(self) -> Trajectory:
        motion_planner, spec, kinematics = self._motion_planner(), self._cell.spec, self._robot.kinematics
        goals: list[np.ndarray] = []
        for _ in range(DRAWS):
            if self._on_wrist:
                T = camera_over_ball(spec, self._T_mount_camera, self._ball, self._lens, self._rng)
            else:
                T = hand_before_camera(spec, self._T_mount_camera, self._lens, self._rng)
            if T is not None and spec.workspace.contains(T[:3, 3]):
                goals += kinematics.solutions(T, motion_planner.joints)[:1]
            if len(goals) == CHOICES:
                with suppress(Unreachable):
                    return motion_planner.to_postures(
                        sorted(goals, key=lambda goal: kinematics.effort(motion_planner.joints, goal))
                    )
                goals = []
        raise Refused(
            "the arm can reach no pose that shows the ball over the pick area: check the camera's rough pose "
            "and the workspace in the cell's file, or lead the arm yourself with --by-hand"
        )

    def _motion_planner(self) -> MotionPlanner:
        cell = self._cell
        return MotionPlanner(
            self._robot, None, cell.arm.joints(), cell.hand.state(), seed=int(self._rng.integers(2**31))
        )

    def _follow(self, trajectory: Trajectory) -> None:
        self._cell.arm.follow(trajectory)
        wait_while(self._cell, self._cell.arm.moving, 4 * trajectory.duration + 5)


def wait_while(cell: Cell, busy: Callable[[], bool], seconds: float) -> None:
    """Let time pass with an eye on the devices."""
    deadline = cell.clock.now() + seconds
    while busy():
        cell.check()
        if cell.clock.now() > deadline:
            raise DeviceFault("a motion did not end in time: see what is in the robot's way")
        cell.clock.sleep(TICK)
