"""Children side by side."""

from collections.abc import Mapping
from typing import ClassVar

from py_trees.common import Status

from ...common.errors import InputError
from ...skills.engine.ports import Input
from ...skills.engine.values import Count
from .base import NEXT_TICK, Control, Flow, Slot


class Parallel(Control):
    """Run the children side by side, and halt the rest as soon as the outcome is settled."""

    slots: ClassVar[Mapping[str, Slot]] = {"do": Slot("children that do not move the same device", "list")}
    loops = True

    need = Input(Count, default=None, doc="how many children must succeed; all of them if null")

    def flow(self) -> Flow:
        unfinished = list(self.children)
        missing = self.need or len(unfinished)
        if missing > len(unfinished):
            raise InputError(too_few_children(missing, len(unfinished)))
        while True:
            for child in tuple(unfinished):
                yield child
                if child.status is Status.RUNNING:
                    continue
                unfinished.remove(child)
                missing -= child.status is Status.SUCCESS
                if not 0 < missing <= len(unfinished):
                    return self.end_as(child)
            yield NEXT_TICK


def too_few_children(need: int, children: int) -> str:
    return f"it needs {need} children to succeed, but has only {children}"
