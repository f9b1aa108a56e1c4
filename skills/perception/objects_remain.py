from ...perception.scene import Scene
from ..engine.node import LOST
from ..engine.skill import Input, Skill, Status


class ObjectsRemain(Skill):
    """Succeed while the scene holds an object.

    With none, the failure is `clear`, unless an object has got away: no loop takes `lost` for its end.
    """

    fails = ("clear", LOST)

    scene = Input(Scene)

    def update(self) -> Status:
        if self.scene.objects:
            return Status.SUCCESS
        context = self.context
        if missing := context.losses.verdict(final=context.carried is None and not context.cell.arm.moving()):
            area = "basket" if self.scene.basket else "pick area"
            return self.fail(f"the {area} is empty, but {missing}", LOST)
        return self.fail("the basket is empty" if self.scene.basket else "the table is clear", "clear")
