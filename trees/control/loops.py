"""Loops. Each round starts on a tick of its own, so that even a loop of quick skills can be halted."""

from collections.abc import Iterable, Mapping
from itertools import count
from typing import Annotated, Any, ClassVar

from annotated_types import Ge
from py_trees.common import Status

from ...skills.engine.node import Failure
from ...skills.engine.ports import Input, Output
from ...skills.engine.values import Count
from .base import NEXT_TICK, Control, Flow, Slot, failure_of, finish, is_unsure

Times = Annotated[int, Ge(0)]


class While(Control):
    """Run `do` for as long as the condition succeeds. It succeeds only when the condition says no."""

    slots: ClassVar[Mapping[str, Slot]] = {
        "condition": Slot("asked before each round"),
        "do": Slot("one round"),
    }
    loops = True
    guards = False
    fails = ("limit",)

    tolerate = Input(Times, default=0, doc="how many rounds in a row may fail; one more fails the loop")
    limit = Input(Count | None, default=1000, doc="fail rather than start more rounds; null for no limit")
    fatal = Input(tuple[str, ...], default=(), doc="kinds of failure that are not tolerated")
    deferred = Input(tuple[str, ...], default=(), doc="kinds of failure that fail it only when it has ended")

    def flow(self) -> Flow:
        condition, body = self.slot["condition"], self.slot["do"]
        tolerate, limit, failures = self.tolerate, self.limit, 0
        spoilt: Failure | None = None
        for rounds in count():
            go_on = yield from finish(condition)
            if not go_on and not is_unsure(condition):
                break
            if rounds == limit:
                return self.fail(f"{self.name} has not finished after its limit of {limit} rounds", "limit")
            failures = 0 if go_on and (yield from finish(body)) else failures + 1
            failed = body if go_on else condition
            if failures and failure_of(failed).kind in self.fatal:
                return self.end_as(failed)
            if failures and failure_of(failed).kind in self.deferred:
                spoilt = spoilt or failure_of(failed)
            if failures > tolerate:
                wording = f"gave up after {failures} failures in a row: {{}}" if tolerate else "{}"
                return self.end_as(failed, wording)
            yield NEXT_TICK
        return self.fail(spoilt.reason, spoilt.kind) if spoilt else Status.SUCCESS


class Rounds(Control):
    slots: ClassVar[Mapping[str, Slot]] = {"do": Slot("one round")}
    loops = True
    guards = False

    def rounds(self) -> Iterable[object]:
        """One item for each round, taken once the round before it has succeeded."""
        raise NotImplementedError

    def flow(self) -> Flow:
        for index, _ in enumerate(self.rounds()):
            if index:
                yield NEXT_TICK
            if not (yield from finish(self.slot["do"])):
                return self.end_as(self.slot["do"])
        return Status.SUCCESS


class ForEach(Rounds):
    """Run `do` once for each item of a list, until it fails."""

    items = Input(tuple, doc="the list, as it is when the loop starts")
    item = Output(Any, doc="each item in turn")

    def rounds(self) -> Iterable[object]:
        for item in self.items:
            self.item = item
            yield item


class Repeat(Rounds):
    """Run `do` a number of times, until it fails."""

    times = Input(Times, doc="how many rounds")

    def rounds(self) -> Iterable[object]:
        return range(self.times)
