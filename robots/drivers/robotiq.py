"""The Robotiq 2F-85 and 2F-140."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ...common.errors import DeviceFault, InputError
from ...config.cell import CellSpec
from ...config.driver import DriverSpec
from ...config.hand import HandSpec
from ...config.spec import Positive, Spec
from ..devices import Clock, Hand, HandState
from ..hands import hand_model
from .link import Latch, SocketLink
from .robotiq_wire import URCAP_PORT, Command, ModbusWire, Status, UrcapWire
from .serial_link import SerialLink

Count = Annotated[int, Field(ge=0, le=255)]
RESET, ACTIVE = 0, 3  # gSTA
MOVING, CONTACT_CLOSING = 0, 2  # gOBJ
CLOSED = 255
AT_AN_END = 5  # counts from wide open, or from shut
CHECK_PERIOD = 0.1  # s
LONGEST_MOTION = 15.0  # s: an activation, and then a whole stroke at the least speed
_RESTART = "switch the hand off and on again"
RANGES_2F140 = ((0.03, 0.25), (10, 125))  # of speed in m/s, and of force in N
RANGES_2F85 = ((0.02, 0.15), (20, 235))
# Codes 5, 7 and 9 only say that the hand is not active yet, or was not spoken to for a second.
FAULTS = {
    8: "is too hot: let it cool",
    10: f"has too low a voltage: check its supply, and {_RESTART}",
    11: f"is making an emergency release: when it has ended, {_RESTART}",
    12: f"has an internal fault: {_RESTART}",
    13: f"failed to activate: free its fingers, and {_RESTART}",
    14: f"drew too much current: free its fingers, and {_RESTART}",
    15: f"has made an emergency release: {_RESTART}",
}


class RobotiqSettings(Spec):
    port: str | None = None  # a serial line
    host: str | None = None  # or else a UR controller with the Robotiq URCap
    baud: Annotated[int, Field(gt=0)] = 115200
    unit: Annotated[int, Field(ge=1, le=247)] = 9
    open_count: Count = 3  # the position that the hand reports when wide open
    closed_count: Count = 230  # and when its fingers touch
    timeout: Positive = 0.1  # s for a reply

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if bool(self.port) == bool(self.host):
            raise ValueError("fill in either 'port', its serial line, or 'host', the UR controller it is on")
        if self.open_count >= self.closed_count:
            raise ValueError("open_count must be less than closed_count")
        return self


class RobotiqHand(Hand):
    """Activation sweeps the fingers through their whole stroke, so it waits for the first command.

    Until that command, fingers that stand part of the way in count as holding, unless the hand knows better.
    """

    def __init__(
        self, wire: ModbusWire | UrcapWire, hand: HandSpec, settings: RobotiqSettings, clock: Clock
    ) -> None:
        self._wire, self._clock = wire, clock
        self._counts, self._widths = (settings.open_count, settings.closed_count), (hand.opening, 0.0)
        speeds, forces = RANGES_2F140 if hand.opening > 0.1 else RANGES_2F85
        self._effort = Command(True, True, 0, _count(hand.speed, speeds), _count(hand.force, forces))
        self._latch = Latch()
        self._activation: str | None = None  # "resetting", then "activating"
        self._order: Command | None = None
        self._deadline = self._checked = -math.inf
        self._was_active = self._commanded = False
        self.state()

    def open(self, width: float, joints: tuple[float, ...] | None = None) -> None:
        self._move(round(float(np.interp(width, self._widths[::-1], self._counts[::-1]))))

    def close(self) -> None:
        self._move(CLOSED)

    def state(self) -> HandState:
        with self._latch:
            status = self._status()
            if self._activation is not None:
                self._activate(status)
            # The contact bits describe an earlier command until the hand echoes the new one.
            unheard = self._order is not None and (status.target != self._order.target or not status.going)
            going = bool(status.going) and status.stage == ACTIVE
            moving = self._activation is not None or unheard or (going and status.contact == MOVING)
            if not moving:
                self._deadline = math.inf
            elif self._order is not None and self._clock.now() > self._deadline:
                raise DeviceFault(f"{self._wire.link.name} does not finish its motion: {_RESTART}")
            holding = (going and not moving and status.contact == CONTACT_CLOSING) or self._may_hold(status)
            return HandState(
                float(np.interp(status.position, self._counts, self._widths)), moving, None, holding
            )

    def stop(self) -> None:
        with suppress(DeviceFault):
            if self._order is not None and self.state().moving:
                with self._latch:
                    if self._activation is None:
                        self._wire.send(replace(self._order, go=False))
                    self._order = None

    def check(self) -> None:
        with self._latch:
            if self._clock.now() - self._checked >= CHECK_PERIOD:
                self.state()

    def disconnect(self) -> None:
        self._wire.link.close()

    def _may_hold(self, status: Status) -> bool:
        """After a cut in power, or a stop while closing, the hand keeps its grip and detects nothing."""
        blind = status.stage != ACTIVE or (not status.going and status.target == CLOSED)
        part_way = self._counts[0] + AT_AN_END < status.position < self._counts[1] - AT_AN_END
        return not self._commanded and blind and part_way

    def _move(self, target: int) -> None:
        with self._latch:
            self._order = replace(self._effort, target=target)
            self._deadline = self._clock.now() + LONGEST_MOTION
            if self._activation is not None:
                return
            if (status := self._status()).stage == ACTIVE:
                self._wire.send(self._order)
            elif target == CLOSED and self._may_hold(status):
                name = self._wire.link.name
                raise DeviceFault(f"{name} may hold something, and must open to be activated: open it first")
            else:
                self._wire.send(Command(active=False))
                self._activation = "resetting"
            self._commanded = True

    def _activate(self, status: Status) -> None:
        if self._activation == "resetting" and status.stage == RESET:
            self._wire.send(Command(active=True))
            self._activation = "activating"
        elif status.stage == ACTIVE:
            if self._order is not None:
                self._wire.send(self._order)
            self._activation = None

    def _status(self) -> Status:
        status, name = self._wire.status(), self._wire.link.name
        self._checked = self._clock.now()
        if status.fault in FAULTS:
            raise DeviceFault(f"{name} (fault {status.fault}) {FAULTS[status.fault]}")
        if self._was_active and status.stage != ACTIVE:
            raise DeviceFault(f"{name} has lost its activation, as after a cut in power: check its supply")
        self._was_active = status.stage == ACTIVE
        return status


def _count(value: float, span: tuple[float, float]) -> int:
    return round(float(np.interp(value, span, (0, 255))))


def connect(driver: DriverSpec, cell: CellSpec, clock: Clock) -> RobotiqHand:
    settings, hand, name = driver.settings(RobotiqSettings), cell.hand.model, "the Robotiq hand"
    if hand_model(hand).driver != "robotiq":
        raise InputError(f"the cell {cell.name}: the robotiq driver cannot drive the hand {hand.name}")
    wire: ModbusWire | UrcapWire
    if settings.port:
        wire = ModbusWire(SerialLink(name, settings.port, settings.baud, settings.timeout), settings.unit)
    else:
        wire = UrcapWire(SocketLink.connect(name, str(settings.host), URCAP_PORT, settings.timeout))
    with wire.link.closed_on_error():
        return RobotiqHand(wire, hand, settings, clock)
