"""From a cell's file to its connected devices."""

import logging
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TypeVar

from ..common.errors import InputError, unknown_name
from ..common.registry import Registry
from ..config.cell import CellSpec
from ..config.driver import DriverSpec
from .cell import Cell, WallClock
from .devices import Arm, Camera, Clock, Device, Hand

D = TypeVar("D", bound=Device)
Driver = Callable[[DriverSpec, CellSpec, Clock], D]

SIMULATED = "sim"
_DRIVERS = "grasptree.robots.drivers"
ARM_DRIVERS: Registry[Driver[Arm]] = Registry("arm driver", {"ur": f"{_DRIVERS}.ur.arm:UrArm"})
HAND_DRIVERS: Registry[Driver[Hand]] = Registry(
    "hand driver", {"barrett": f"{_DRIVERS}.barrett:connect", "robotiq": f"{_DRIVERS}.robotiq:connect"}
)
CAMERA_DRIVERS: Registry[Driver[Camera]] = Registry(
    "camera driver",
    {"folder": f"{_DRIVERS}.folder:FolderCamera", "realsense": f"{_DRIVERS}.realsense:RealSenseCamera"},
)
# Found by name, so that no skill depends on the simulator through this module.
SIMULATORS: Registry[Callable[..., Cell]] = Registry(
    "simulator",
    {
        SIMULATED: "grasptree.robots.sim.cell:SimCell",
        "emulated": "grasptree.robots.emulators.client:open_emulated",
    },
)


def open_cell(spec: CellSpec, seed: int = 0, objects: Path | None = None) -> Cell:
    """Connect to a cell, and move nothing. A simulated one lays out its scene from `seed` and `objects`."""
    check_drivers(spec)
    if spec.simulated:
        return SIMULATORS[SIMULATED](spec, seed, objects)
    if any(driver.emulated for _, driver in _drivers(spec)):
        return SIMULATORS["emulated"](spec, seed, objects)
    if objects is not None:
        raise InputError(f"the cell {spec.name} is not simulated, so it cannot be given objects")
    clock = WallClock()
    return Cell(spec, *connect_devices(spec, clock), clock)


def check_drivers(spec: CellSpec) -> None:
    """Raise `InputError` for drivers that are unknown, or cannot go together. Nothing is connected."""
    mistakes = [
        unknown_name(registry.kind, driver.name, [SIMULATED, *registry.names()])
        for registry, driver in _drivers(spec)
        if driver.name != SIMULATED and driver.name not in registry
    ]
    if not mistakes and len({driver.name == SIMULATED for _, driver in _drivers(spec)}) > 1:
        mistakes = [f"either every driver is {SIMULATED}, or none is"]
    if mistakes:
        raise InputError("\n".join(f"the cell {spec.name}: {mistake}" for mistake in mistakes))


def _drivers(spec: CellSpec) -> list[tuple[Registry[Any], DriverSpec]]:
    cameras = [(CAMERA_DRIVERS, camera.driver) for camera in spec.cameras.values()]
    return [(ARM_DRIVERS, spec.arm.driver), (HAND_DRIVERS, spec.hand.driver), *cameras]


def connect_devices(spec: CellSpec, clock: Clock) -> tuple[Arm, Hand, dict[str, Camera]]:
    """All of a cell's devices, or none."""
    with ExitStack() as connected:

        def connect(registry: Registry[Driver[D]], driver: DriverSpec) -> D:
            device = registry[driver.name](driver, spec, clock)
            connected.callback(device.disconnect)
            return device

        arm = connect(ARM_DRIVERS, spec.arm.driver)
        if arm.warning:
            logging.getLogger(__name__).warning("warning: %s", arm.warning)
        hand = connect(HAND_DRIVERS, spec.hand.driver)
        cameras = {name: connect(CAMERA_DRIVERS, camera.driver) for name, camera in spec.cameras.items()}
        connected.pop_all()
    return arm, hand, cameras


def with_drivers(
    spec: CellSpec, arm: DriverSpec, hand: DriverSpec, cameras: Mapping[str, DriverSpec]
) -> CellSpec:
    """The same cell with other `driver:` lines."""
    return spec.model_copy(
        update={
            "arm": spec.arm.model_copy(update={"driver": arm}),
            "hand": spec.hand.model_copy(update={"driver": hand}),
            "cameras": {
                name: camera.model_copy(update={"driver": cameras[name]})
                for name, camera in spec.cameras.items()
            },
        }
    )
