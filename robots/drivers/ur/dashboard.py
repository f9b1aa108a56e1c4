"""A UR controller's dashboard: its power, brakes and safety state. Nothing here unlocks a stop."""

import re
import time
from typing import Self

from ....common.errors import DeviceFault
from ..link import Glitch, SocketLink
from .safety import safety_complaint

PORT = 29999
POWER_UP_SECONDS = 60
NO_DASHBOARD = (
    "On the pendant, the dashboard server must be enabled among the services. "
    "PolyScope X has no dashboard server, and this driver cannot drive it"
)


class Dashboard:
    def __init__(self, link: SocketLink) -> None:
        self._link = link

    @classmethod
    def connect(cls, host: str, timeout: float) -> Self:
        try:
            link = SocketLink.connect("the UR controller", host, PORT, max(timeout, 2))
        except DeviceFault as fault:
            raise DeviceFault(f"{fault}. {NO_DASHBOARD}") from None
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
        return self.ask("PolyscopeVersion", r"(?:URSoftware )?(\d{1,3}\.\d{1,3})")

    def mode(self) -> str:
        return self.ask("robotmode", r"Robotmode: (\w+)")

    def complaint(self) -> str | None:
        """Why the controller takes no commands from us, its power aside. None if it does."""
        version = tuple(map(int, self.version().split(".")))
        if version < (5, 0):
            return "has a CB3 controller or an older one, and this driver needs an e-Series: no update helps"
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
