"""Follows each attempt from the closing of the hand to its outcome, by the hand's own sensors."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np

    from ...grasping.attempt import Attempt
    from .context import Context

FELL = "the object fell out of the hand"
MEASURED = ("closed_width", "lifted_width", "outcome", "destination", "vacuum")
REST = 4  # times as long as a reading took, before the next: a hand on a slow line must not hog the ticks
UNDER_A_CUP = 0.04  # m: the thickness that is expected of an object which no fingers have measured
CLOSED_FURTHER = 0.002  # m by which fingers that have lost their object close, at least


class Tracker:
    """It watches the hand between ticks, so a user's own skills need not tell it anything."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._releasing = False
        self._due = 0.0  # the time of the next reading
        self._begin(None)

    def _begin(self, attempt: Attempt | None) -> None:
        self.attempt = attempt  # the latest, with all that is known of it
        self.bound_for: str | None = None  # the bin or named pose that the object is on its way to
        self._load: Any = None
        self.gripped = False  # when the fingers had closed
        self._grip_width = self._narrowest = 0.0  # m while they last held it, and the least since
        self._trail: deque[tuple[float, np.ndarray]] = deque(maxlen=2)  # the last times and joints with it

    def note(self, attempt: Attempt) -> None:
        """Take in what a skill says of an attempt, add what was measured, and tell the listeners."""
        known = self.attempt
        if known is None or known.id != attempt.id:
            self._begin(known := replace(attempt, outcome=None))
            self._context.losses.pick_starts()
        if measured := {name: value for name in MEASURED if (value := getattr(known, name)) is not None}:
            attempt = replace(attempt, **measured)
        if attempt.lifted is not None and known.lifted is None and attempt.closed_width is not None:
            attempt = replace(attempt, lifted_width=self._context.cell.hand.state().width)
        if attempt.lifted is False and attempt.outcome is None:
            attempt = replace(attempt, outcome="slipped" if self.gripped else "missed")
        if attempt.outcome != known.outcome:
            self._account_for(attempt.outcome, attempt.destination)
        self._publish(attempt, "attempt", *["outcome"] * (attempt.outcome != known.outcome))

    def watch(self, last: bool = False) -> None:
        """Read the hand, if that is due or this is the `last` chance."""
        context, attempt = self._context, self.attempt
        if attempt is None or attempt.outcome is not None or self._releasing:
            return
        if attempt.closed_width is None and context.carried is None:
            return
        if (asked := context.now()) < self._due and not last:
            return
        state = context.cell.hand.state()
        holds = context.cell.holding() if state.holding is None else state.holding
        self._due = asked + (1 + REST) * (context.now() - asked)
        if attempt.closed_width is None:
            if state.moving:
                return
            self.attempt = replace(attempt, closed_width=state.width, vacuum=state.vacuum)
            self.gripped, self._load = holds, context.carried
        self._narrowest = min(self._narrowest, state.width)
        if holds:
            self._grip_width = self._narrowest = state.width
            self._trail.append((context.now(), context.cell.arm.joints()))
        elif not state.moving and self._trail:
            parted = state.width > self._grip_width and self._narrowest > self._grip_width - CLOSED_FURTHER
            if parted or context.cell.vented:
                bin = self._bin_below()
                self._conclude("delivered" if bin else "released", destination=bin)
            elif attempt.lifted:  # before that, the verdict on the lift is still to come
                self.lost()

    def lost(self) -> None:
        """The hand has been found empty. What fell into the bin that it was meant for is delivered."""
        if (attempt := self.attempt) is None:
            return
        if not attempt.lifted:
            self._conclude("slipped" if self.gripped else "missed", attempt.reason or "the hand is empty")
        elif (bin := self._bin_below()) and self.bound_for in (bin, None):
            self._conclude("delivered", destination=bin)
        else:
            self._conclude("dropped", FELL + f", into {bin}" * bool(bin), self.bound_for)

    @contextmanager
    def releasing(self, outcome: str) -> Iterator[None]:
        """Around a deliberate letting go, which has this outcome unless it is cut short."""
        self._releasing = True
        try:
            yield
        finally:
            self._releasing = False
        self._conclude(outcome, destination=self.bound_for)

    def finish(self) -> None:
        """The run is over. This asks no device, as one may have failed."""
        if self.attempt is not None and self.attempt.lifted:
            self._conclude("held")

    def _conclude(self, outcome: str, reason: str | None = None, destination: str | None = None) -> None:
        if (known := self.attempt) is None or known.outcome is not None:
            return
        if outcome == "delivered":
            thickness = UNDER_A_CUP if self._context.cell.robot.hand.suction else known.closed_width
            self._context.bins.add(destination, self._load, thickness or 0.0)
        self._account_for(outcome, destination)
        self._follow(known, outcome, destination)
        lifted = known.lifted
        if lifted is None and outcome != "released":  # a tree need not verify its lifts
            lifted = outcome not in ("missed", "slipped")
        attempt = replace(known, lifted=lifted, outcome=outcome, reason=reason, destination=destination)
        self._publish(attempt, *["attempt"] * (lifted != known.lifted), "outcome")

    def _publish(self, attempt: Attempt, *events: str) -> None:
        self.attempt = attempt
        self._context.keep(attempt)
        for event in events:
            self._context.emit(event, attempt=attempt)

    def _account_for(self, outcome: str | None, destination: str | None) -> None:
        """Tell the run's losses where an object has gone, unless that is its bin."""
        from .bins import landing

        cell, losses = self._context.cell.spec, self._context.losses
        if not self._trail:
            return
        if outcome == "dropped" and (bin := self._bin_below()):
            losses.fell_into(bin, destination)
        elif outcome in ("slipped", "dropped") and self._load is not None and not self._bin_below():
            losses.fell(self._load, landing(*self._flight(), cell.table_height))
        elif outcome in ("delivered", "released") and destination not in cell.bins:
            losses.set_down(self._context.cell.tool_pose()[:3, 3])

    def _follow(self, attempt: Attempt, outcome: str, destination: str | None) -> None:
        """Tell the run's identities where the object is to be expected."""
        from ...common.poses import inverse

        cell, identities = self._context.cell, self._context.identities
        if outcome == "delivered" and destination in cell.spec.bins:
            identities.forget(attempt.grasp.object)
        elif outcome in ("delivered", "released") and self._trail:
            identities.move(attempt.grasp.object, cell.tool_pose() @ inverse(attempt.grasp.pose))

    def _bin_below(self) -> str | None:
        """The bin into which the object fell."""
        from .bins import landing_bin

        return landing_bin(self._context.cell.spec.bins, *self._flight()) if self._trail else None

    def _flight(self) -> tuple[np.ndarray, np.ndarray]:
        """The hand's position and velocity as it last held the object."""
        kinematics = self._context.cell.robot.kinematics
        (start, before), (end, after) = self._trail[0], self._trail[-1]
        earlier, position = (kinematics.forward(joints)[:3, 3] for joints in (before, after))
        return position, (position - earlier) / max(end - start, 1e-3)
