"""Keep a grasp that a person has shown."""

from ...common.errors import InputError
from ...grasping.grasp import Grasp
from ...perception.scene import Scene
from ..engine.skill import Input, Output, Skill, Status


class StoreDemonstration(Skill):
    """Put a grasp into the experience store as a demonstration, unless it holds nothing or collides."""

    scene = Input(Scene)
    grasp = Input(Grasp)
    task = Input(str, default="pick", doc="what the grasp is good for")
    object_class = Input(str, default="", doc="the kind of object, such as mug")
    demonstration = Output(str, doc="its id in the store")
    fails = ("refused",)

    def update(self) -> Status:
        from ...learning.demonstration import Demonstration
        from ...learning.teaching.checks import Refusal, aimed

        hand, store = self.context.cell.spec.hand.model, self.context.experience
        if store is None:
            raise InputError("this run has no experience store to keep a demonstration in")
        try:
            grasp = aimed(self.grasp, self.scene, hand)
        except Refusal as refusal:
            return self.fail(str(refusal), "refused")
        shown = Demonstration(
            hand.name, grasp, self.scene, object_class=self.object_class or None, task=self.task
        )
        store.add_demonstration(shown)
        self.demonstration = shown.id
        return Status.SUCCESS
