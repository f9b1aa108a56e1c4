"""Use a plan that was made earlier, if it still holds."""

from ...grasping.grasp import Grasp
from ...perception.change import has_changed
from ...perception.cloud import Cloud
from ...perception.scene import Scene
from ..engine.skill import InOut, Input, Output, Skill, Status


class ConfirmPlan(Skill):
    """Pass on the grasps that were planned ahead, unless a new cloud shows that their scene has changed."""

    cloud = Input(Cloud, doc="just captured")
    scene = Input(Scene, default=None, doc="what the grasps were planned on")
    ahead = InOut(list[Grasp], default=(), doc="the grasps; emptied, so that a plan is used only once")
    confirmed = Output(list[Grasp], doc="the same grasps, or none")
    fails = ("no_plan", "changed")

    def update(self) -> Status:
        grasps, scene = self.ahead, self.scene
        self.ahead = self.confirmed = []
        if not grasps or scene is None:
            return self.fail("nothing was planned ahead", "no_plan")
        if has_changed(scene.cloud, self.cloud, self.context.cell.spec.search_bounds):
            return self.fail("the scene has changed since the plan was made", "changed")
        self.confirmed = grasps
        return Status.SUCCESS
