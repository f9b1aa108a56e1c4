"""Undo a pick."""

from ...config.spec import Angle
from ..engine.skill import Input, Status, Steps
from .delivering import Delivering


class PutBack(Delivering):
    """Set the object down where it was picked up, as it stood. With none, there is nothing to do."""

    max_tilt = Input(Angle, default=None, doc="rad that the object may tip on its way")

    def describe(self) -> str:
        return "the move back with the object"

    def act(self) -> Steps:
        carried, max_tilt = self.context.carried, self.max_tilt
        if carried is None:
            return Status.SUCCESS
        return (
            yield from self.deliver(
                carried.scene,
                lambda motion_planner: motion_planner.down_to(carried.T_world_grasp, max_tilt),
                outcome="put_back",
            )
        )
