from dataclasses import replace

from ...config.colors import ColorName
from ...perception.detection.labels import has_label
from ...perception.scene import SPACING, Scene
from ..engine.skill import InOut, Input, Skill, Status
from ..engine.values import Names, as_list
from .filter_objects import Metres

HIDES = 0.004  # m² of seen surface, under which an object hides nothing


class ObjectsInTheWay(Skill):
    """Keep the objects that lie on those of a label or a colour, or in them.

    While none of those is in sight, any large object may hide one. What `SetAside` has moved is left out.
    It fails when nothing is in the way, and then leaves the scene as it was.
    """

    fails = ("clear",)

    label = Input(Names, default=None, doc="of the objects that are wanted")
    color = Input(ColorName | list[ColorName], default=None, doc="of those, too", wired_only=True)
    margin = Input(Metres, default=0.0, doc="m around them, in which their neighbours are in the way too")
    scene = InOut(Scene)

    def update(self) -> Status:
        from ...perception.detection.covering import lying_on

        scene, labels, colors = self.scene, as_list(self.label), as_list(self.color)
        wanted = [
            item
            for item in (scene.objects if labels or colors else ())
            if (not labels or has_label(item, labels)) and (not colors or item.color_name in colors)
        ]
        if wanted:
            suspects = {other for item in wanted for other in lying_on(scene, [item], self.margin)}
        else:
            suspects = {item for item in scene.objects if len(item.points) * SPACING**2 >= HIDES}
        moved, attempts = self.context.set_aside, self.context.attempts
        last = attempts[-1].id if attempts else None
        suspects -= {*wanted, *moved.objects(scene, last)}
        if suspects:
            self.scene = replace(scene, objects=tuple(item for item in scene.objects if item in suspects))
            return Status.SUCCESS
        moved.ended_after = last
        sought = f"{' or '.join(colors)} {' or '.join(labels) or 'object'}".strip()
        return self.fail(f"nothing is in the way of the {sought}", "clear")
