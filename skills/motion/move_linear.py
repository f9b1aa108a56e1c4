"""Motion in a straight line."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ...config.cell import CellSpec
from ...config.spec import Angle, PoseSpec, Positive, Vector
from ...perception.scene import Scene
from ..engine.skill import Input, Status, Steps
from .moving import Moving, unknown_pose

if TYPE_CHECKING:
    from ...robots.devices import Trajectory
    from ...robots.motion.planner import MotionPlanner

TURN_RADIUS = 0.1  # m from the axis of a turn, at which `speed` is measured


class MoveLinear(Moving):
    """Move the finger tips in a straight line: by an offset, or to a pose."""

    by = Input(Vector, default=(0.0, 0.0, 0.0), doc="m along x, y and z")
    turn = Input(tuple[Angle, Angle, Angle], default=(0.0, 0.0, 0.0), doc="rad about x, y and z at the tips")
    frame = Input(Literal["world", "hand"], default="world", doc="whose axes `by` and `turn` use")
    to = Input(str | PoseSpec | np.ndarray, default=None, doc="a pose to go to, before `by` and `turn` apply")
    speed = Input(
        Positive, default=None, doc="m/s, and 10 cm from the axis of a turn; else the approach speed"
    )
    touch = Input(bool, default=False, doc="allow pushing what the cameras saw")
    on_contact = Input(
        Literal["fail", "succeed", "ignore"],
        default="fail",
        doc="when the arm feels the cell's contact force; one with no sensor feels none",
    )
    scene = Input(Scene, default=None, doc="the obstacles; else those of the last attempt")
    moves = ("arm",)
    fails = ("unreachable", "contact")

    @classmethod
    def refusal(cls, cell: CellSpec | None, inputs: Mapping[str, Any]) -> str | None:
        if cell is not None and inputs.get("on_contact") == "succeed" and not cell.arm.model.force_sensor:
            return f"the {cell.arm.model.name} has no force sensor, so it cannot move until contact"
        return unknown_pose(cell, inputs.get("to"))

    def act(self) -> Steps:
        spec, to, frame, touch = self.context.cell.spec, self.to, self.frame, self.touch
        by, turn, speed = np.array(self.by), np.array(self.turn), self.speed
        self.insist(to=to, on_contact=self.on_contact)

        def line(motion_planner: "MotionPlanner") -> "Trajectory":
            from ...robots.motion.straight import turning
            from ...robots.motion.timing import turning_slowly

            poses = turning(
                motion_planner.T_world_grasp, _target(motion_planner, to), by, turn, frame == "hand"
            )
            move = motion_planner.through(poses, speed or spec.limits.approach_speed, touch)
            return (
                turning_slowly(motion_planner.robot, move, spec.speed * speed / TURN_RADIUS)
                if speed
                else move
            )

        trajectory = yield from self.plan(self.scene, line)
        if (
            yield from self.follow(trajectory, guarded=self.on_contact != "ignore")
        ) or self.on_contact != "fail":
            return Status.SUCCESS
        return self.fail("the hand met something on its way", "contact")


def _target(motion_planner: "MotionPlanner", to: str | PoseSpec | np.ndarray | None) -> np.ndarray:
    if isinstance(to, str):
        return motion_planner.robot.pose(to)
    return motion_planner.T_world_grasp if to is None else to.matrix if isinstance(to, PoseSpec) else to
