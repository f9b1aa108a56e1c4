"""Take hold."""

from ..engine.full_hand import adopt
from ..engine.skill import Output, Status, Steps
from .moving import Moving


class CloseHand(Moving):
    """Close the hand, and keep squeezing whatever stops the fingers."""

    holding = Output(bool, doc="whether the fingers met something")
    moves = ("hand",)
    takes_leftover = True
    fails = ()

    def act(self) -> Steps:
        cell = self.context.cell
        cell.close_hand()
        adopt(self.context)
        yield from self.fingers_at_rest()
        self.holding = cell.holding()
        return Status.SUCCESS
