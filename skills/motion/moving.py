"""What the skills that move the arm or the hand share."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from ...common.errors import DeviceFault, unknown_name
from ...robots.hands import fingers_of, hand_model
from ...robots.motion.results import Unreachable
from ..engine.skill import Skill, Steps

if TYPE_CHECKING:
    import numpy as np

    from ...config.cell import CellSpec
    from ...perception.scene import Scene
    from ...robots.devices import Trajectory
    from ...robots.motion.planner import MotionPlanner

T = TypeVar("T")

BRAKING_SECONDS = 5.0
FINGER_SECONDS = 10.0
NEAR_TABLE = 0.02  # m over its place in the cell's file, within which the tips may be on it
STILL_FULL = "the hand still holds an object: Place it first"


class Moving(Skill):
    """A skill that defines `act`. A halt stops what it `moves`.

    A motion that cannot be planned is its FAILURE, of the first kind in `fails`.
    """

    fails: ClassVar[tuple[str, ...]] = ("unreachable",)

    @abstractmethod
    def act(self) -> Steps:
        """The skill's `steps`, begun once the arm is at rest if the skill moves it."""

    def steps(self) -> Steps:
        try:
            if "arm" in self.moves:
                yield from self._arm_at_rest(BRAKING_SECONDS)
            return (yield from self.act())
        except Unreachable as error:
            return self.fail(f"{self.describe()} {error}", self.fails[0])

    def describe(self) -> str:
        """The start of a sentence that says why the motion is impossible."""
        return "the move"

    @property
    def by_suction(self) -> bool:
        """Whether the hand in use is a cup."""
        return hand_model(self.context.cell.spec.hand.model).suction

    def halt(self) -> None:
        with ExitStack() as stops:  # each, whatever the other does
            for device in reversed(self.moves):
                stops.callback(getattr(self.context.cell, device).stop)

    def plan(self, scene: Scene | None, how: Callable[[MotionPlanner], T]) -> Generator[None, None, T]:
        """Plan off the tick, from where the arm is and with what it holds, among the latest obstacles."""
        context = self.context
        scene = scene or (context.attempts[-1].scene if context.attempts else None)
        joints, hand, carried = context.cell.arm.joints(), context.cell.hand.state(), context.carried
        seed = int(context.rng.integers(2**31))

        def work() -> T:
            from ...robots.motion.planner import MotionPlanner

            return how(MotionPlanner(context.cell.robot, scene, joints, hand, carried, seed))

        return (yield from self.think(work))

    def follow(
        self, trajectory: Trajectory, guarded: bool = False, until: Callable[[], bool] = lambda: False
    ) -> Generator[None, None, bool]:
        """Move the arm. False if it ended early: on `until`, or as a `guarded` hand met something."""
        if self.context.carried is not None:
            from ...robots.motion.carrying import bearable

            trajectory = bearable(self.context.cell.robot, trajectory, self.context.carried)
        arm, limit = self.context.cell.arm, self.context.cell.spec.limits.contact_force
        # A sensor reads the load's weight and a bias of its own, so only a change means contact.
        before = arm.force() if guarded else None
        deadline = self.context.now() + 4 * trajectory.duration + BRAKING_SECONDS
        arm.follow(trajectory)
        while arm.moving():
            self._within(deadline, "the arm did not finish its motion")
            yield
            if until() or (before is not None and _norm(arm.force() - before) > limit):
                arm.stop()
                yield from self._arm_at_rest(BRAKING_SECONDS)
                return False
        return True

    def fingers_at_rest(self) -> Iterator[None]:
        deadline = self.context.now() + FINGER_SECONDS
        while self.context.cell.hand.state().moving:
            self._within(deadline, "the fingers did not come to rest")
            yield

    def fingers_closed(self) -> Generator[None, None, bool]:
        """Wait for a closing hand. False if it was stopped, because its tips advanced into the table."""
        cell = self.context.cell
        before = cell.arm.force() if fingers_of(cell.spec.hand.model).advance else None
        for _ in self.fingers_at_rest():
            yield
            pressing = before is not None and (cell.arm.force() - before)[2] > cell.spec.limits.contact_force
            if pressing and self._tips_near_table():  # higher up, it is the object that they wedge down
                cell.hand.stop()
                return False
        return True

    def _tips_near_table(self) -> bool:
        cell = self.context.cell
        fingers = cell.robot.hand.finger_boxes(cell.hand.state().width).moved(cell.tool_pose())
        return bool(fingers.corners()[..., 2].min() < cell.spec.table_height + NEAR_TABLE)

    def has_hold(self) -> bool:
        """Whether the hand reports something between its fingers. If not, nothing is carried any more."""
        if not (held := self.context.cell.holding()):
            self.context.carried = None
        return held

    def hand_is_full(self) -> bool:
        """Whether opening the hand might let go of something."""
        return self.context.carried is not None or self.context.cell.holding()

    def let_go(self, width: float | None = None) -> Iterator[None]:
        """Open the hand, fully unless a `width` is given, and wait for it."""
        cell = self.context.cell
        cell.open_hand(cell.spec.hand.model.opening if width is None else width)
        self.context.carried = None
        yield from self.fingers_at_rest()

    def _arm_at_rest(self, seconds: float) -> Iterator[None]:
        deadline = self.context.now() + seconds
        while self.context.cell.arm.moving():
            self._within(deadline, "the arm does not come to rest")
            yield

    def _within(self, deadline: float, complaint: str) -> None:
        if self.context.now() > deadline:
            raise DeviceFault(complaint)


def unknown_pose(cell: CellSpec | None, name: Any) -> str | None:
    """The complaint, if `name` is text and the cell has no such pose."""
    if cell is None or not isinstance(name, str) or name in cell.poses:
        return None
    return f"the cell {cell.name}: {unknown_name('pose', name, cell.poses)}"


def unknown_bin(cell: CellSpec | None, name: str | None) -> str | None:
    """The complaint, if the cell has no such bin."""
    if cell is None or name is None or name in cell.bins:
        return None
    return f"the cell {cell.name}: {unknown_name('bin', name, cell.bins)}"


def _norm(vector: np.ndarray) -> float:
    return float(vector @ vector) ** 0.5
