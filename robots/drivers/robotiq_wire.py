"""The registers of a Robotiq 2F hand, over Modbus RTU or through the Robotiq URCap of a UR controller."""

import re
from dataclasses import dataclass

from ...common.errors import DeviceFault
from .link import QUIET, Glitch, Link
from .modbus import Modbus

COMMAND_ADDRESS, STATUS_ADDRESS = 0x03E8, 0x07D0
URCAP_PORT = 63352


@dataclass(frozen=True)
class Command:
    """The manual's rACT, rGTO, rPR, rSP and rFR."""

    active: bool
    go: bool = False
    target: int = 0
    speed: int = 0
    force: int = 0


@dataclass(frozen=True)
class Status:
    """The manual's gGTO, gSTA, gOBJ, gFLT, gPR and gPO."""

    going: int
    stage: int
    contact: int
    fault: int
    target: int
    position: int


class ModbusWire:
    def __init__(self, link: Link, unit: int = 9) -> None:
        self.link = link
        self._modbus = Modbus(link, unit)

    def send(self, command: Command) -> None:
        action = command.active | command.go << 3
        data = bytes([action, 0, 0, command.target, command.speed, command.force])
        self._modbus.write(COMMAND_ADDRESS, data)

    def status(self) -> Status:
        bits, _, faults, target, position, _ = self._modbus.read(STATUS_ADDRESS, 3)
        return Status(bits >> 3 & 1, bits >> 4 & 3, bits >> 6, faults & 15, target, position)


class UrcapWire:
    def __init__(self, link: Link) -> None:
        self.link = link

    def send(self, command: Command) -> None:
        line = (
            f"SET ACT {command.active:d} POS {command.target} SPE {command.speed} "
            f"FOR {command.force} GTO {command.go:d}\n"
        )
        self.link.persist(lambda: self._set(line))

    def status(self) -> Status:
        # The target's echo is read first and the position last, so neither vouches for an older contact.
        value = {name: self._get(name) for name in ("PRE", "GTO", "STA", "OBJ", "FLT", "POS")}
        return Status(value["GTO"], value["STA"], value["OBJ"], value["FLT"] & 15, value["PRE"], value["POS"])

    def _set(self, line: str) -> None:
        self.link.write(line.encode())
        reply = self.link.read_until(lambda data: len(data.strip()) >= 3)
        if reply.strip() != b"ack":
            raise Glitch(f"the reply {reply[:40]!r}")

    def _get(self, name: str) -> int:
        def exchange() -> int:
            self.link.write(f"GET {name}\n".encode())
            reply = self.link.read_until(lambda data: len(data.split()) > 1)
            if not reply.endswith(b"\n"):  # the line's ending is not documented: wait for further digits
                reply += self.link.read(QUIET)
            if re.fullmatch(rb"\s*%b \?+\s*" % name.encode(), reply):
                raise DeviceFault(
                    f"{self.link.name} cannot be read, as when its arm is in an emergency stop: "
                    "make the cell safe, release the button, and power the arm on at the pendant"
                )
            match = re.fullmatch(rb"\s*%b (\d{1,3})\s*" % name.encode(), reply)
            if match is None or int(match[1]) > 255:
                raise Glitch(f"the reply {reply[:40]!r}")
            return int(match[1])

        return self.link.persist(exchange)
