from typing import Any

from ..engine.skill import Input, Skill, Status
from ..engine.values import as_text


class Log(Skill):
    """Tell whoever follows the run something."""

    message = Input(Any, doc="a text, or a list to join with spaces, such as `[Picked, $count, objects]`")

    def update(self) -> Status:
        self.context.emit("log", message=as_text(self.message))
        return Status.SUCCESS
