"""Know how the object is held."""

from ...config.spec import Angle
from ..engine.skill import Input, Output, Status, Steps
from ..engine.tracking import FELL
from .inspecting import Inspecting


class LocateInHand(Inspecting):
    """Measure how the held object has shifted and turned, by the closed width and a look at it.

    The moves that follow allow for that. If no camera shows enough of it, the width alone counts.
    """

    max_tilt = Input(Angle, default=None, doc="rad that the object may tip on its way to the cameras")
    slip_distance = Output(float, doc="m by which it has moved at the finger tips")
    slip_angle = Output(float, doc="rad by which it has turned")
    moves = ("arm",)
    fails = ("unreachable", "empty_hand", "dropped")

    def act(self) -> Steps:
        if not self.has_hold() or (carried := self.context.carried) is None:
            return self.fail("the hand holds nothing that was seen being picked up", "empty_hand")
        slip = yield from self.locate_in_hand(carried, max_tilt=self.max_tilt, vague=True)
        if not self.has_hold():
            return self.fail(FELL, "dropped")
        if not slip.seen:
            self.context.emit("log", message=f"{self.name}: no camera shows enough of the held object")
        self.slip_distance, self.slip_angle = slip.distance, slip.angle
        return Status.SUCCESS
