"""Open a drawer or a sliding door."""

from collections.abc import Generator
from typing import TYPE_CHECKING

import numpy as np

from ...common.poses import pose, unit
from ...config.spec import Positive, Vector
from ...grasping.grasp import PREGRASP_DISTANCE, Grasp
from ...planners.semantic.landmarks import lacking, landmarks
from ...robots.devices import Trajectory
from ...robots.motion.results import Unreachable
from ..engine.skill import Input, Status, Steps
from ..motion.moving import Moving

if TYPE_CHECKING:
    from ...robots.motion.planner import MotionPlanner

EASE = 0.004  # m moved unguarded: closing on a fixed bar strains the wrist, and the relief is no contact
ROUGHLY = 0.2  # the least cosine between `towards` and a way that the handle can slide
CLEAR = 0.02  # m beyond the approach's length that the hand draws back


class DragHandle(Moving):
    """Move the held handle straight out from its front, or sideways along it. Then let go and draw back."""

    distance = Input(Positive, doc="m")
    towards = Input(Vector, default=None, doc="roughly where to slide it, in the world; else it is pulled")
    speed = Input(Positive, default=0.1, doc="m/s")
    grasp = Input(Grasp, doc="from the semantic planner, which knows the handle and its front")
    moves = ("arm", "hand")
    fails = ("unreachable", "empty_hand", "unknown_part", "contact", "dropped")

    def describe(self) -> str:
        return "the move with the handle"

    def act(self) -> Steps:
        grasp, speed = self.grasp, self.speed
        if not self.has_hold():
            return self.fail("the hand holds no handle", "empty_hand")
        if complaint := lacking(grasp, "bar"):
            return self.fail(complaint, "unknown_part")
        direction, ease = self._direction(), min(EASE, self.distance / 2)
        if self.towards is not None and direction @ self.towards <= ROUGHLY * np.linalg.norm(self.towards):
            return self.fail(f"the handle cannot slide towards {list(self.towards)}", "unreachable")
        self.context.carried = None  # a handle is no load: it hangs on its front
        yield from self._drag(ease * direction, guarded=False)
        arrived = yield from self._drag((self.distance - ease) * direction, guarded=True)
        held = self.has_hold()
        self.context.cell.open_hand(grasp.width, grasp.joints)
        yield from self.fingers_at_rest()
        yield from self.follow(
            (yield from self.plan(None, lambda motion_planner: _draw_back(motion_planner, 2 * speed)))
        )
        if not arrived:
            return self.fail("the handle would not move all the way", "contact")
        return Status.SUCCESS if held else self.fail("the handle slipped out of the hand", "dropped")

    def _drag(self, shift: np.ndarray, guarded: bool) -> Generator[None, None, bool]:
        step, speed = pose(position=shift), self.speed
        move = yield from self.plan(
            None,
            lambda motion_planner: motion_planner.along([step @ motion_planner.T_world_grasp], speed, True),
        )
        return (yield from self.follow(move, guarded))

    def _direction(self) -> np.ndarray:
        """From the front's plane, which is seen far more exactly than the handle."""
        outward = np.array(self.grasp.details.get("support", -self.grasp.approach))
        if self.towards is None:
            return outward
        across = unit(np.cross(outward, landmarks(self.grasp)["bar"].axis))
        return across if across @ self.towards > 0 else -across


def _draw_back(motion_planner: "MotionPlanner", speed: float) -> Trajectory:
    """Along the fingers; only half as far if a hand that came from below would meet the table."""

    def by(distance: float) -> Trajectory:
        return motion_planner.along(
            [motion_planner.T_world_grasp @ pose(position=(0, 0, -distance))], speed, True
        )

    try:
        return by(PREGRASP_DISTANCE + CLEAR)
    except Unreachable:
        return by((PREGRASP_DISTANCE + CLEAR) / 2)
