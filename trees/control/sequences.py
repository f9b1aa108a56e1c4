"""Children in turn, with memory or reactively."""

from collections.abc import Mapping
from typing import ClassVar

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from ...skills.engine.node import halt_running
from ...skills.engine.ports import Input
from .base import NEXT_TICK, Control, Flow, Slot, is_unsure


class InTurn(Control):
    slots: ClassVar[Mapping[str, Slot]] = {"do": Slot("the children, in order", "list")}
    goes_on_after: ClassVar[Status]

    memory = Input(bool, default=True, doc="false makes it reactive: each tick starts at the first child")

    _running: Behaviour | None = None  # the child that the last tick left running

    def flow(self) -> Flow:
        children, memory, index = self.children, self.memory, 0
        while index < len(children):
            child = children[index]
            yield child
            if child.status is self.goes_on_after:
                index += 1
            elif child.status is Status.RUNNING:
                self.make_way(child)
                self._running = child
                yield NEXT_TICK
                index = index if memory else 0
            else:
                return self.end_as(child)
        return self.end_as(next(filter(is_unsure, children), children[-1]))

    def make_way(self, child: Behaviour) -> None:
        if self._running is not None and self._running is not child:
            halt_running([self._running])


class Sequence(InTurn):
    """Run the children in turn until one fails."""

    goes_on_after = Status.SUCCESS
    guards = False


class Selector(InTurn):
    """Try the children in turn until one succeeds. If none does, fail as the last one did."""

    goes_on_after = Status.FAILURE
