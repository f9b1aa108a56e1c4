"""Free motion."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
from annotated_types import Gt, Le

from ...config.cell import CellSpec, NamedPose
from ...config.spec import Angle
from ...perception.scene import Scene
from ..engine.skill import Input, Status, Steps
from .moving import Moving, unknown_pose


class MoveTo(Moving):
    """Move the hand to a pose, around the obstacles and with whatever it holds."""

    pose = Input(str | NamedPose | np.ndarray, doc="a name in the cell, {position, rpy}, or {joints}")
    speed = Input(Annotated[float, Gt(0), Le(1)], default=1.0, doc="a share of the cell's speed")
    max_tilt = Input(Angle, default=None, doc="rad that the hand's load may tip on the way")
    scene = Input(Scene, default=None, doc="the obstacles; else those of the last attempt")
    moves = ("arm",)

    @classmethod
    def refusal(cls, cell: CellSpec | None, inputs: Mapping[str, Any]) -> str | None:
        pose = inputs.get("pose")
        if cell is not None and isinstance(pose, NamedPose) and pose.joints is not None:
            return cell.arm.model.complaint(pose.joints)
        return unknown_pose(cell, pose)

    def describe(self) -> str:
        return f"the move to {self.pose}" if isinstance(self.pose, str) else "the move"

    def act(self) -> Steps:
        pose, options = self.pose, (self.speed, self.max_tilt)
        self.insist(pose=pose)
        if isinstance(pose, NamedPose) and pose.joints is not None:
            planning = self.plan(
                self.scene,
                lambda motion_planner: motion_planner.to_postures([np.array(pose.joints)], *options),
            )
        else:
            goal = pose.matrix if isinstance(pose, NamedPose) else pose
            planning = self.plan(self.scene, lambda motion_planner: motion_planner.to(goal, *options))
        yield from self.follow((yield from planning))
        return Status.SUCCESS
