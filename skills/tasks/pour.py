"""Empty a vessel."""

from collections.abc import Mapping
from typing import Annotated, Any

from annotated_types import Gt, Le

from ...config.cell import CellSpec
from ...grasping.grasp import Grasp
from ...planners.semantic.landmarks import Landmark
from ..engine.skill import Input, Status, Steps
from ..engine.values import Seconds
from ..motion.moving import unknown_bin
from .handling import Handling

UPRIGHT = 0.9  # the least cosine between a mouth's axis and the vertical


class Pour(Handling):
    """Carry the held vessel upright to a bowl, tip it about its lip, and right it again."""

    into = Input(str, doc="the name of a fixture of the kind bin")
    tilt = Input(Annotated[float, Gt(0), Le(3.14)], default=2.1, doc="rad from upright")
    hold = Input(Seconds, default=1.0, doc="for how long it stays tipped")
    mouth = Input(str, default="mouth", doc="the part to pour from")
    grasp = Input(Grasp, doc="from the semantic planner, which knows the parts")
    fails = (*Handling.fails, "not_upright")

    @classmethod
    def refusal(cls, cell: CellSpec | None, inputs: Mapping[str, Any]) -> str | None:
        return unknown_bin(cell, inputs.get("into"))

    def describe(self) -> str:
        return f"pouring into {self.into}"

    def act(self) -> Steps:
        self.insist(into=self.into)
        return self.with_part(self.grasp, self.mouth)

    def handle(self, part: Landmark) -> Steps:
        from ...robots.motion.pouring import plan_pour

        cell, tilt = self.context.cell, self.tilt
        if cell.tool_pose()[2, :3] @ part.axis < UPRIGHT:
            return self.fail(
                f"the {self.mouth} does not point up, so there is nothing to pour", "not_upright"
            )
        bowl = cell.spec.bins[self.into]
        transit, tip = yield from self.plan(
            None, lambda motion_planner: plan_pour(motion_planner, part.centre, part.radius, bowl, tilt)
        )
        yield from self.follow(transit)
        yield from self.follow(tip)
        yield from self.sleep(self.hold)
        yield from self.follow(tip.backwards())
        return Status.SUCCESS
