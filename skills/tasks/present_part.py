"""Hold a part of the object somewhere."""

from collections.abc import Mapping
from typing import Annotated, Any

from annotated_types import Ge, Gt, Le

from ...config.cell import CellSpec
from ...grasping.grasp import Grasp
from ...planners.semantic.landmarks import Landmark
from ..engine.skill import Input, Status, Steps
from ..motion.moving import unknown_pose
from .handling import Handling


class PresentPart(Handling):
    """Move the held object so that one of its parts is at a named pose, and points along that pose's z."""

    part = Input(str, doc="a part of the task's class, such as bit")
    at = Input(str, doc="a pose's name in the cell")
    distance = Input(Annotated[float, Ge(0)], default=0.0, doc="m by which the part stays short of the pose")
    reverse = Input(bool, default=False, doc="turn the part's other end along z")
    speed = Input(Annotated[float, Gt(0), Le(1)], default=0.5, doc="a share of the cell's speed")
    grasp = Input(Grasp, doc="from the semantic planner, which knows the parts")

    @classmethod
    def refusal(cls, cell: CellSpec | None, inputs: Mapping[str, Any]) -> str | None:
        return unknown_pose(cell, inputs.get("at"))

    def describe(self) -> str:
        return f"holding the {self.part} to {self.at}"

    def act(self) -> Steps:
        self.insist(at=self.at)
        return self.with_part(self.grasp, self.part)

    def handle(self, part: Landmark) -> Steps:
        from ...robots.motion.presenting import plan_presenting

        axis, at, speed = -part.axis if self.reverse else part.axis, self.at, self.speed
        point = part.centre + self.distance * axis
        move = yield from self.plan(
            None,
            lambda motion_planner: plan_presenting(
                motion_planner, point, axis, motion_planner.robot.pose(at), speed
            ),
        )
        yield from self.follow(move)
        return Status.SUCCESS
