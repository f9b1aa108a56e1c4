from ..engine.skill import Input, Skill, Status, Steps
from ..engine.values import Seconds


class Wait(Skill):
    """Do nothing for a while."""

    seconds = Input(Seconds, doc="on the cell's clock")

    def steps(self) -> Steps:
        yield from self.sleep(self.seconds)
        return Status.SUCCESS
