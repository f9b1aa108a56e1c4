"""What to do when something fails, or takes too long."""

from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar

from py_trees.common import Status

from ...skills.engine.ports import Input
from ...skills.engine.values import Count, Seconds
from .base import NEXT_TICK, Control, Flow, Slot, failure_of, finish


class Retry(Control):
    """Run `do` until it succeeds."""

    slots: ClassVar[Mapping[str, Slot]] = {"do": Slot("what to try")}
    loops = True
    guards = False

    times = Input(Count, default=3, doc="the most tries, the first included")

    def flow(self) -> Flow:
        times = self.times
        for index in range(times):
            if index:
                yield NEXT_TICK
            if (yield from finish(self.slot["do"])):
                return Status.SUCCESS
        return self.end_as(self.slot["do"], f"gave up after {times} tries: {{}}" if times > 1 else "{}")


class Recover(Control):
    """Try `do`; when it fails, run `repair` and try again."""

    slots: ClassVar[Mapping[str, Slot]] = {
        "do": Slot("what to try"),
        "repair": Slot("what to do before the next try; if it fails there is none"),
    }
    loops = True

    times = Input(Count, default=1, doc="the most repairs")

    def flow(self) -> Flow:
        body, repair = self.slot["do"], self.slot["repair"]
        for _ in range(self.times):
            if (yield from finish(body)):
                return Status.SUCCESS
            if not (yield from finish(repair)):
                first = failure_of(body)
                self.failure = replace(
                    first, reason=f"{first.reason}; no repair: {failure_of(repair).reason}"
                )
                return Status.FAILURE
            yield NEXT_TICK
        yield from finish(body)
        return self.end_as(body)


class Timeout(Control):
    """Halt `do` and fail if it has not ended in time."""

    slots: ClassVar[Mapping[str, Slot]] = {"do": Slot("what to run")}
    guards = False
    fails = ("timeout",)

    seconds = Input(Seconds, doc="on the cell's clock")

    def flow(self) -> Flow:
        body, seconds = self.slot["do"], self.seconds
        end = self._time() + seconds - 1e-9
        yield body
        while body.status is Status.RUNNING:
            yield NEXT_TICK
            if self._time() >= end:
                return self.fail(f"{(body.tip() or body).name} did not end within {seconds:g} s", "timeout")
            yield body
        return self.end_as(body)

    def _time(self) -> float:
        return self.context.now() + self.context.stalled


class Finally(Control):
    """Run `then` after `do`, whether that succeeded or failed. It fails if either did."""

    slots: ClassVar[Mapping[str, Slot]] = {
        "do": Slot("the work"),
        "then": Slot("the tidying up; a halt or a fault skips it, so that nothing moves after a stop"),
    }

    def flow(self) -> Flow:
        succeeded = yield from finish(self.slot["do"])
        yield from finish(self.slot["then"])
        return self.end_as(self.slot["then" if succeeded else "do"])
