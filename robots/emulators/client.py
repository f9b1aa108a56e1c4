"""A cell whose real drivers talk to an emulator, and whose clock is that emulator's."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import yaml

from ...common.errors import DeviceFault, InputError
from ...config.cell import CellSpec
from ...config.driver import DriverSpec
from ..cell import Cell
from ..connect import connect_devices, with_drivers
from ..devices import Clock
from ..drivers.calls import Caller, child_process
from ..drivers.link import Latch, SocketLink
from ..hands import hand_model
from .faults import Injection
from .hub import CONTROL_PORT

HEADING = "# Written by `grasptree emulate`, and of use for as long as that emulator runs.\n"
START_SECONDS = 1800  # the first use of a folder of scans decomposes them all
ANSWER_SECONDS = 120
# In place of the drivers' defaults: a busy machine must not read as a fault, and fewer cycles cost less.
PATIENT = {"timeout": 10}
SLOWER = {"rate": 50}


class Remote(Clock):
    """An emulator's control port. Once `hold` is called, its world moves only in `sleep`."""

    def __init__(self, host: str) -> None:
        try:
            self._caller = Caller(SocketLink.connect("the emulator", host, CONTROL_PORT, ANSWER_SECONDS))
        except DeviceFault:
            raise DeviceFault(f"no emulator answers at {host}: start one with `grasptree emulate`") from None
        self._latch = Latch()
        self._time = 0.0

    def call(self, name: str, *arguments: Any) -> Any:
        """One of the public methods of `Emulator`."""
        with self._latch:
            return self._caller(name, *arguments)

    def now(self) -> float:
        return self._time

    def sleep(self, seconds: float) -> None:
        if seconds > 0:
            self._time += seconds
            self.call("sleep", seconds)

    def close(self) -> None:
        self._caller.link.close()


class EmulatedCell(Cell):
    clock: Remote

    def truth(self) -> dict[str, Any] | None:
        try:
            return self.clock.call("truth")
        except DeviceFault:
            return None

    def close(self) -> None:
        self.stop()
        with suppress(DeviceFault):
            self.clock.call("release")  # the arm can only brake in a world that moves
        super().close()


def open_emulated(spec: CellSpec, seed: int, objects: Path | None) -> EmulatedCell:
    with ExitStack() as stack:
        pointed, remote = stack.enter_context(emulation(spec, seed, objects))
        cell = EmulatedCell(spec, *connect_devices(pointed, remote), remote)
        cell.on_close(stack.pop_all().close)
    return cell


@contextmanager
def emulation(
    spec: CellSpec, seed: int = 0, objects: Path | None = None
) -> Iterator[tuple[CellSpec, Remote]]:
    """Start or join the cell's emulator. Gives the cell with its drivers pointed at that, and its clock."""
    host = spec.arm.driver.emulated
    if any(driver.emulated != host for _, driver in _lines(spec)):
        raise InputError(
            f"the cell {spec.name}: either every driver has the same 'emulated', or none has one"
        )
    if isinstance(host, str) and objects is not None:
        raise InputError(f"the cell {spec.name} joins a running emulator: give the objects to that")
    faults = injections(spec)
    for fault in faults:
        Injection.parse(fault)
    with ExitStack() as stack:
        remote = Remote(host if isinstance(host, str) else stack.enter_context(_started(spec, seed, objects)))
        stack.callback(remote.close)
        remote.call("hold")
        for fault in faults:
            remote.call("inject", fault)
        yield _pointed(spec, remote.call("drivers")), remote


def write_joining_cell(path: Path, spec: CellSpec, host: str) -> None:
    """Write the cell out with drivers that join the emulator at `host`."""
    cell = spec.model_dump(mode="json", exclude_unset=True)
    cell["arm"]["driver"] = {"name": "ur", "emulated": host}
    cell["hand"]["driver"] = {"name": hand_driver(spec), "emulated": host}
    for camera in cell["cameras"].values():
        camera["driver"] = {"name": "folder", "emulated": host}
    try:
        if path.exists() and not path.read_bytes().startswith(HEADING.encode()):
            raise InputError(f"{path}: that file exists, and no emulator wrote it: choose another name")
        path.write_text(HEADING + yaml.safe_dump(cell, default_flow_style=None, sort_keys=False))
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def hand_driver(spec: CellSpec) -> str:
    """The name of the one driver through which the cell's hand can be emulated."""
    hand = spec.hand.model
    if (driver := hand_model(hand).driver) is None:
        raise InputError(f"the cell {spec.name}: a hand of the kind '{hand.kind}' has no emulator")
    return driver


def injections(spec: CellSpec) -> list[str]:
    """The faults that the cell's file asks for."""
    return [f"{device}:{fault}" for device, driver in _lines(spec) for fault in driver.inject]


def _lines(spec: CellSpec) -> list[tuple[str, DriverSpec]]:
    cameras = [("camera", camera.driver) for camera in spec.cameras.values()]
    return [("arm", spec.arm.driver), ("hand", spec.hand.driver), *cameras]


@contextmanager
def _started(spec: CellSpec, seed: int, objects: Path | None) -> Iterator[str]:
    with child_process(f"{__package__}.process", "the emulator", START_SECONDS, grace=10) as child:
        cell = spec.model_dump(mode="json", exclude_unset=True)
        yield child("start", cell, seed, objects and str(objects))


def _pointed(spec: CellSpec, served: dict[str, Any]) -> CellSpec:
    """The cell with the emulator's addresses in place of its own, which are never used."""

    def point(driver: DriverSpec, line: dict[str, Any], defaults: dict[str, Any]) -> DriverSpec:
        own = {key: value for key, value in (driver.model_extra or {}).items() if value is not None}
        if line["name"] == "folder":
            own = {key: own[key] for key in own.keys() & {"timeout"}}
        return DriverSpec.model_validate(defaults | own | {"host": None, "port": None} | line)

    arm = point(spec.arm.driver, served["arm"], PATIENT | SLOWER)
    hand = point(spec.hand.driver, served["hand"], PATIENT)
    if spec.cameras.keys() - served["cameras"].keys():
        raise InputError(f"the cell {spec.name}: the emulator's cameras are {', '.join(served['cameras'])}")
    cameras = {name: point(c.driver, served["cameras"][name], PATIENT) for name, c in spec.cameras.items()}
    return with_drivers(spec, arm, hand, cameras)
