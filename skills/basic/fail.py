from typing import Any

from ..engine.skill import Input, Skill, Status
from ..engine.values import as_text


class Fail(Skill):
    """Fail, with a reason of your own."""

    reason = Input(Any, doc="a text, or a list to join with spaces")
    kind = Input(str, default="failed", doc="what a Switch on `$failure` sees")

    def update(self) -> Status:
        return self.fail(as_text(self.reason), self.kind)
