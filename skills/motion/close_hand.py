"""Take hold."""

from ..engine.full_hand import adopt
from ..engine.skill import Output, Status, Steps
from .moving import Moving


class CloseHand(Moving):
    """Close the hand, and keep squeezing whatever stops the fingers. Tips that press on the table stop."""

    holding = Output(bool, doc="whether the fingers met something")
    moves = ("hand",)
    takes_leftover = True
    fails = ("contact",)

    def act(self) -> Steps:
        cell = self.context.cell
        cell.close_hand()
        adopt(self.context)
        closed = yield from self.fingers_closed()
        if not closed:
            yield from self.fingers_at_rest()
        self.holding = cell.holding()
        if not (closed or self.holding):
            self.context.carried = None
            return self.fail("the closing fingers pressed on the table, and were stopped", "contact")
        return Status.SUCCESS
