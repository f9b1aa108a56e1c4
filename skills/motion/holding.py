"""Ask the hand."""

from ..engine.skill import Skill, Status


class Holding(Skill):
    """Succeed if the hand reports something between its fingers."""

    fails = ("empty_hand",)

    def update(self) -> Status:
        if self.context.cell.holding():
            return Status.SUCCESS
        return self.fail("the hand is empty", "empty_hand")
