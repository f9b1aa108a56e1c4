from ...perception.scene import Scene
from ..engine.skill import Input, Skill, Status


class ObjectsRemain(Skill):
    """Succeed while the scene holds an object."""

    fails = ("clear",)

    scene = Input(Scene)

    def update(self) -> Status:
        if self.scene.objects:
            return Status.SUCCESS
        return self.fail("the basket is empty" if self.scene.basket else "the table is clear", "clear")
