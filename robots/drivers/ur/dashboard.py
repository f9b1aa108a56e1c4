"""A UR controller's dashboard: its power, brakes and safety state. Nothing here unlocks a stop."""

import re
import time
from typing import Self

from ....common.errors import DeviceFault
from ..link import Glitch, SocketLink

PORT = 29999
POWER_UP_SECONDS = 60
_CLEAR = "look at the arm and at the pendant's log, clear the cause there, and start again"
_EMERGENCY = "is in an emergency stop: make the cell safe, release the button, and power on at the pendant"
# In the order of RTDE's safety_mode, which counts from 1. None is a state in which the arm may move.
SAFETY_STATES = {
    "NORMAL": None,
    "REDUCED": None,
    "PROTECTIVE_STOP": "is in a protective stop: see what the arm touched, and unlock it at the pendant",
    "RECOVERY": "is outside its safety limits: bring it back in the pendant's recovery mode",
    "SAFEGUARD_STOP": "is in a safeguard stop: leave the cell, reset the safeguard, and start again",
    "SYSTEM_EMERGENCY_STOP": _EMERGENCY,
    "ROBOT_EMERGENCY_STOP": _EMERGENCY,
    "VIOLATION": f"has violated a safety limit: {_CLEAR}",
    "FAULT": f"has a fault in its safety system: {_CLEAR}",
}


def safety_complaint(state: str | int) -> str | None:
    """Why the arm may not move, from the dashboard's word or RTDE's number. None if it may."""
    names: dict[str | int, str] = dict(enumerate(SAFETY_STATES, 1))
    return SAFETY_STATES.get(names.get(state, str(state)), f"is in the safety state {state}: {_CLEAR}")


class Dashboard:
    def __init__(self, link: SocketLink) -> None:
        self._link = link

    @classmethod
    def connect(cls, host: str, timeout: float) -> Self:
        link = SocketLink.connect("the UR controller", host, PORT, max(timeout, 2))
        with link.closed_on_error():
            try:
                link.read_until(lambda data: b"Dashboard" in data and data.endswith(b"\n"))
            except Glitch as glitch:
                raise DeviceFault(
                    f"{link.name} does not greet as a dashboard ({glitch}): check the host"
                ) from None
        return cls(link)

    def ask(self, request: str, expected: str) -> str:
        """The part of the reply that the one group of the pattern `expected` matches."""

        def exchange() -> str:
            self._link.write(f"{request}\n".encode())
            reply = self._link.read_until(lambda data: data.endswith(b"\n")).decode(errors="replace").strip()
            if (match := re.match(expected, reply, re.IGNORECASE)) is None:
                raise Glitch(f"the reply {reply[:80]!r} to '{request}'")
            return match[1]

        return self._link.persist(exchange)

    def version(self) -> str:
        return self.ask("PolyscopeVersion", r"URSoftware (\d{1,3}\.\d{1,3})")

    def mode(self) -> str:
        return self.ask("robotmode", r"Robotmode: (\w+)")

    def complaint(self) -> str | None:
        """Why the controller takes no commands from us, its power aside. None if it does."""
        version = tuple(map(int, self.version().split(".")))
        if version < (5, 6):
            return "is older than PolyScope 5.6, which this driver needs: update it"
        if complaint := safety_complaint(self.ask("safetystatus", r"Safetystatus: (\w+)")):
            return complaint
        if self.ask("is in remote control", r"(true|false)$").lower() == "false":
            return "is in local control: choose Remote Control at the top right of the pendant"
        if self.ask("running", r"Program running: (true|false)").lower() == "true":
            return "is running a program: stop that first, as we will not replace it"
        return None

    def power_on(self) -> None:
        """Power the joints and release their brakes, which makes the arm twitch."""
        if self.mode() not in ("IDLE", "RUNNING"):
            self.ask("power on", "(Powering on)")
            self._await("IDLE", "RUNNING")
        if self.mode() != "RUNNING":
            self.ask("brake release", "(Brake releasing)")
            self._await("RUNNING")

    def stop_program(self) -> None:
        self.ask("stop", "(Stopped|Failed)")

    def _await(self, *modes: str) -> None:
        deadline = time.monotonic() + POWER_UP_SECONDS
        while (mode := self.mode()) not in modes:
            if time.monotonic() > deadline:
                raise DeviceFault(f"{self._link.name} stays in the mode {mode}: see the pendant's log")
            time.sleep(0.1)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._link.close()
