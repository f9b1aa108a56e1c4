from collections.abc import Mapping
from typing import Any

from ..engine.skill import Input, Output, Skill, Status
from ..engine.values import is_number, show


class Set(Skill):
    """Write a value to a key. `{key: $count, value: $count, add: 1}` counts."""

    value = Input(Any, doc="a constant, or another key")
    add = Input(int | float, default=None, doc="a number to add to the value")
    key = Output(Any, doc="the key to write")

    @classmethod
    def refusal(cls, cell: object, inputs: Mapping[str, Any]) -> str | None:
        if inputs.get("add") is not None and not is_number(inputs.get("value", 0)):
            return f"cannot add to {show(inputs['value'])}, which is no number"
        return None

    def update(self) -> Status:
        self.insist(value=self.value, add=self.add)
        self.key = self.value if self.add is None else self.value + self.add
        return Status.SUCCESS
