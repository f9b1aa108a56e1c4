"""The BarrettHand BH8-262, on its serial line."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from ...common.errors import DeviceFault, InputError
from ...config.cell import CellSpec
from ...config.driver import DriverSpec
from ...config.spec import Positive, Spec
from ..devices import Clock, Hand, HandState
from ..hands import barrett_kinematics as barrett
from ..hands import hand_model
from .barrett_wire import NOT_INITIALISED, TARGET_MISSED, BarrettWire
from .link import Latch
from .serial_link import SerialLink

NO_LIMIT, NO_GAUGE, NO_LOAD = 256, 255, 128  # strain
TOUCHING = 1.0  # N
WIDE_OPEN = 0.004  # m from the hand's opening
CHECK_PERIOD = 0.5  # s; a reading takes some 30 ms at 9600 baud
LONGEST_MOTION = 8.0  # s


class BarrettSettings(Spec):
    port: Annotated[str, Field(min_length=1)]
    baud: Annotated[int, Field(gt=0)] = 9600
    finger_counts: Positive = 17800  # of a finger's whole travel
    spread_counts: Positive = 3150
    newtons_per_count: Positive = 0.16  # of a strain gauge, at the finger tip
    timeout: Positive = 0.5  # s for a reply


class BarrettHand(Hand):
    """The hand tells nothing while it moves: its state then keeps the positions from before the motion.

    Initialising it opens it wide, so that waits for the first command that finds it needed.
    """

    def __init__(
        self,
        wire: BarrettWire,
        settings: BarrettSettings,
        clock: Clock,
        opening: float = 0.16,
        force: float = 20,
    ) -> None:
        self._wire, self._settings, self._clock, self._opening = wire, settings, clock, opening
        self._gripping_strain = round(force / settings.newtons_per_count)
        self._ranges = np.array([barrett.FINGER_RANGE] * 3 + [barrett.SPREAD_RANGE])
        self._counts = np.array([settings.finger_counts] * 3 + [settings.spread_counts])
        self._latch = Latch()
        self._motions: list[str] = []  # the first is under way
        self._deadline = self._checked = -math.inf
        self._initialised = self._opened = False
        self._zero = np.full(3, NO_LOAD)
        self._gauged = np.array(wire.ask("123FGET SG", 3)) != NO_GAUGE
        self._last = self._read()

    def open(self, width: float, joints: tuple[float, ...] | None = None) -> None:
        joints = barrett.preshape(width) if joints is None else joints
        if not barrett.within_limits(joints):
            raise InputError(f"a Barrett's fingers and spread cannot turn to {joints}")
        targets = np.round(np.clip(joints / self._ranges, 0, 1) * self._counts).astype(int)
        with self._latch:
            self._interrupt()
            self._wire.ask(f"123FSET HSG {NO_LIMIT}")  # a finger that is over its limit would not open either
            self._set("DP", targets[:3])
            # The fingers open before the spread turns, or they could meet each other.
            self._start(*self._clear_breakaway(targets[:3]), "123M", f"4M {targets[3]}")
            self._opened = True

    def close(self) -> None:
        with self._latch:
            self._interrupt()
            limits = np.minimum(self._zero + self._gripping_strain, NO_GAUGE - 1)
            self._set("HSG", np.where(self._gauged, limits, NO_LIMIT))
            self._start("123C")
            self._opened = False

    def state(self) -> HandState:
        with self._latch:
            if self._proceed():
                return replace(self._last, moving=True, force=None, holding=False)
            self._last = self._read()
            return self._last

    def stop(self) -> None:
        with suppress(DeviceFault), self._latch:
            self._interrupt()

    def check(self) -> None:
        with self._latch:
            if not self._proceed() and self._clock.now() - self._checked >= CHECK_PERIOD:
                self._wire.ask("FGET P", 4)
                self._checked = self._clock.now()

    def disconnect(self) -> None:
        self._wire.link.close()

    def _set(self, name: str, values: np.ndarray) -> None:
        for motor, value in enumerate(values, 1):
            self._wire.ask(f"{motor}FSET {name} {value}")

    def _clear_breakaway(self, targets: np.ndarray) -> list[str]:
        """The motions that gear in any finger that broke away. `O` clears its flag, and `M` does not."""
        ask = self._wire.ask
        if not any(broken_away := ask("123FGET BD", 3)):
            return []
        here = ask("123FGET P", 3)
        geared = np.where(broken_away, np.minimum(ask("123FGET BP", 3), here), here)
        self._set("OT", np.clip(geared, 0, targets))  # or the hand would open flat, into what is around it
        return ["123O"]

    def _start(self, *motions: str) -> None:
        self._motions = list(motions)
        if motions:
            self._deadline = self._clock.now() + LONGEST_MOTION
            self._wire.begin(motions[0])

    def _interrupt(self) -> None:
        if self._motions:
            self._motions = []
            self._wire.abort()

    def _proceed(self) -> bool:
        """Start the next motion if one has ended. True while any is left."""
        while self._motions and (error := self._wire.ended()) is not None:
            done, *rest = self._motions
            if error & NOT_INITIALISED and not self._initialised:
                if done == "123C" and self._last.holding:
                    name = self._wire.link.name
                    raise DeviceFault(f"{name} may hold something, and must open to start up: open it first")
                rest = ["HI", done, *rest]
            elif error & ~TARGET_MISSED:  # a finger that something stops has not failed
                raise self._wire.fault(done, error)
            elif done == "123M" and not error:
                self._zero = np.array(self._wire.ask("123FGET SG", 3))
                self._gauged = self._zero != NO_GAUGE
            self._initialised = True
            self._start(*rest)
        if self._motions and self._clock.now() > self._deadline:
            self._interrupt()  # a hand that has fallen silent raises here, and says so
            raise DeviceFault(
                f"{self._wire.link.name} does not end its motion: check its cable and its power"
            )
        return bool(self._motions)

    def _read(self) -> HandState:
        ask = self._wire.ask
        motors = np.array(ask("FGET P", 4)) / self._counts * self._ranges
        inner = motors[:3]
        if any(broken_away := ask("123FGET BD", 3)):
            at_breakaway = np.array(ask("123FGET BP", 3)) / self._counts[:3] * self._ranges[:3]
            inner = np.where(broken_away, np.minimum(at_breakaway, inner), inner)
        outer = (1 + barrett.COUPLING) * motors[:3] - inner
        joints = tuple(np.clip([*inner, motors[3]], 0, self._ranges).tolist())
        forces = (np.array(ask("123FGET SG", 3)) - self._zero) * self._settings.newtons_per_count
        pressing = (forces > TOUCHING) | ~self._gauged
        stopped_short = motors[:3] < barrett.AT_THE_PALM
        width = barrett.width_at([*joints, *outer])
        # Without gauges, only a closing that stopped short tells of an object.
        evidence = pressing & stopped_short & (self._gauged | (not self._opened))
        if not self._initialised:  # as the last run left it, and with gauges that have not been zeroed
            evidence &= (abs(width - self._opening) > WIDE_OPEN) & (self._gauged | (width < self._opening))
        force = max(float(forces[self._gauged].max()), 0.0) if self._gauged.any() else None
        self._checked = self._clock.now()
        return HandState(width, False, force, bool(evidence.any()), joints)


def connect(driver: DriverSpec, cell: CellSpec, clock: Clock) -> BarrettHand:
    settings, hand = driver.settings(BarrettSettings), cell.hand.model
    if hand_model(hand).driver != "barrett":
        raise InputError(f"the cell {cell.name}: the barrett driver cannot drive the hand {hand.name}")
    link = SerialLink("the Barrett hand", settings.port, settings.baud, settings.timeout)
    with link.closed_on_error():
        return BarrettHand(BarrettWire(link), settings, clock, hand.opening, hand.force)
