"""Choose one branch."""

from collections.abc import Mapping
from typing import Any, ClassVar

from py_trees.common import Status

from ...skills.engine.ports import Input
from ...skills.engine.values import show
from .base import Control, Flow, Slot, finish, is_unsure


class If(Control):
    """Run one branch or the other, by a condition that is asked once."""

    slots: ClassVar[Mapping[str, Slot]] = {
        "condition": Slot("a node whose success means yes"),
        "then": Slot("what to do on yes"),
        "else": Slot("what to do on no; without it, If succeeds", required=False),
    }

    def flow(self) -> Flow:
        condition = self.slot["condition"]
        branch = self.slot["then" if (yield from finish(condition)) else "else"]
        if is_unsure(condition):
            return self.end_as(condition)
        if branch is None:
            return Status.SUCCESS
        yield from finish(branch)
        return self.end_as(branch)


class Switch(Control):
    """Run the case that a value names. `on: $failure` branches on the kind of the latest FAILURE."""

    slots: ClassVar[Mapping[str, Slot]] = {
        "cases": Slot("a node for each value", "cases"),
        "default": Slot("for any other value; without it, Switch fails", required=False),
    }
    fails = ("no_case",)

    on = Input(Any, doc="the value to branch on")

    def flow(self) -> Flow:
        value = self.on
        matches = (child for case, child in self.slot["cases"].items() if case == value)
        branch = next(matches, self.slot["default"])
        if branch is None:
            return self.fail(f"{self.name} has no case for {show(value)}", "no_case")
        yield from finish(branch)
        return self.end_as(branch)
