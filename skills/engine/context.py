"""What all the nodes of one run share."""

from __future__ import annotations

import logging
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from time import monotonic
from typing import TYPE_CHECKING, Any

from .job import Job
from .tracking import Tracker

if TYPE_CHECKING:
    import numpy as np

    from ...grasping.attempt import Attempt
    from ...learning.store import ExperienceStore
    from ...perception.detection.identity import Identities
    from ...robots.cell import Cell
    from .bins import Bins
    from .losses import Losses
    from .node import Node
    from .spots import Spots

TICK_SECONDS = 0.02
STALL_SECONDS = 30.0  # of real time, after which a computation that holds up a simulation may be stuck
ATTEMPTS_KEPT = 30  # each holds its scene, so a run of days cannot keep them all


class Listener:
    """Hears what the nodes do, on the thread that ticks them: keep each method quick."""

    def on_status(self, node: Node) -> None:
        """A node started (RUNNING), ended (SUCCESS, or FAILURE: see `failure`) or was halted (INVALID)."""

    def on_event(self, name: str, data: dict[str, Any]) -> None:
        """A skill called `Context.emit`."""


class Unwritten:
    """Warns that something could not be stored: once for each thing, and for a full disk once in all."""

    def __init__(self) -> None:
        self._told: set[str] = set()

    def __call__(self, what: str, error: Exception) -> None:
        full = any(words in str(error) for words in ("No space left", "disk is full", "quota"))
        if (topic := "a full disk" if full else what) not in self._told:
            self._told.add(topic)
            also = "; the run goes on, and stores what it can" if full else ""
            logging.getLogger(__name__).warning("%s was not stored: %s%s", what, error, also)


@dataclass(eq=False)
class Context:
    cell: Cell
    seed: int = 0
    experience: ExperienceStore | None = None
    ranker: bool = True  # whether RankGrasps may replace the planners' own scores
    attempts: list[Attempt] = field(default_factory=list)  # the latest of this run, oldest first
    carried: Any = None  # what the hand holds
    ask: Callable[[str], str | None] | None = None  # puts a question to the operator, if there is one
    warn_unwritten: Unwritten = field(default_factory=Unwritten)
    listeners: list[Listener] = field(default_factory=list)
    jobs: list[Job[Any]] = field(default_factory=list)  # that a skill is waiting for
    stalled: float = 0.0  # s for which the world stood still for such computations; a Timeout counts them
    surveys: Any = field(default_factory=dict)  # each hand's lookups of the last scene, for RankGrasps
    no_grasp: bool = False  # whether planning found none, since the last scene
    patterns: dict[Any, Any] = field(default_factory=dict)  # the grids that are being filled
    leftover: bool | None = None  # whether the hand holds something from before the run, once that is asked

    @cached_property
    def rng(self) -> np.random.Generator:
        import numpy as np

        return np.random.default_rng(self.seed)

    @cached_property
    def tracker(self) -> Tracker:
        """Finds out what becomes of each attempt."""
        return Tracker(self)

    @cached_property
    def bins(self) -> Bins:
        from .bins import Bins

        return Bins(self.cell.spec.bins)

    @cached_property
    def losses(self) -> Losses:
        from .losses import Losses

        return Losses(self.cell.spec)

    @cached_property
    def set_aside(self) -> Spots:
        from .spots import Spots

        return Spots()

    @cached_property
    def identities(self) -> Identities:
        """Keeps each object's id and labels from one look to the next."""
        from ...perception.detection.identity import Identities

        return Identities()

    def now(self) -> float:
        """The cell's time, s."""
        return self.cell.clock.now()

    def emit(self, name: str, /, **data: Any) -> None:
        """Tell the observers of the run about something, such as the candidates of a planner."""
        for listener in self.listeners:
            listener.on_event(name, data)

    def report_signals(self) -> None:
        """Emit each change of a digital signal that has not been told yet."""
        changes = self.cell.signals.changes
        while changes:
            self.emit("signal", change=changes.popleft())

    def note_attempt(self, attempt: Attempt) -> None:
        """Add an attempt as it starts, and again with the same id once its lift has been judged."""
        self.tracker.note(attempt)

    def keep(self, attempt: Attempt) -> None:
        """Put an attempt last in `attempts`, in place of any with its id."""
        earlier = [other for other in self.attempts if other.id != attempt.id]
        self.attempts[:] = [*earlier, attempt][-ATTEMPTS_KEPT:]

    def pass_time(self, seconds: float = TICK_SECONDS, give_up: Callable[[], bool] = lambda: False) -> None:
        """Let the world move between two ticks.

        A simulated world stands still until all thinking is done, or until `give_up()`, so that a run
        does not depend on the speed of the computer.
        """
        self.tracker.watch()
        if self.cell.spec.simulated:
            deadline = monotonic() + STALL_SECONDS
            for job in self.jobs:
                while not job.done.wait(TICK_SECONDS):
                    if monotonic() > deadline:
                        self.stalled += STALL_SECONDS
                        return
                    if give_up():
                        return
        self.cell.clock.sleep(seconds)
