"""Which emulator stands for which device of a cell."""

from pathlib import Path

from ...common.errors import InputError
from ...config.cell import CellSpec
from ...config.driver import DriverSpec
from ..cell import Cell
from .barrett import EmulatedBarrett
from .camera import EmulatedCamera
from .client import hand_driver
from .device import EmulatedHand
from .robotiq import ModbusRobotiq, UrcapRobotiq
from .ur.arm import EmulatedUr


def emulate_devices(
    cell: Cell, spec: CellSpec, folder: Path
) -> tuple[EmulatedUr, EmulatedHand, dict[str, EmulatedCamera]]:
    """The devices of `cell`, behind the protocols of the drivers in `spec`. Pictures go into `folder`."""
    cameras = {
        name: EmulatedCamera(camera, folder / f"camera-{number}")
        for number, (name, camera) in enumerate(cell.cameras.items())
    }
    arm = EmulatedUr(cell.arm, spec.arm.model)
    return arm, _hand(cell, spec, arm), cameras


def refuse_unless_emulable(spec: CellSpec) -> None:
    arm = spec.arm.model
    if len(arm.joints) != 6 or arm.convention == "modified":
        raise InputError(f"the cell {spec.name}: only a UR arm can be emulated, and not the {arm.name}")
    for driver, emulable in ((spec.arm.driver, "ur"), (spec.hand.driver, hand_driver(spec))):
        if driver.name not in (emulable, "sim"):
            raise InputError(
                f"the cell {spec.name}: its {driver.name} driver has no emulator here, only {emulable} has"
            )


def _hand(cell: Cell, spec: CellSpec, arm: EmulatedUr) -> EmulatedHand:
    model = spec.hand.model
    if hand_driver(spec) == "barrett":
        return EmulatedBarrett(cell.hand)
    if _names_a_host(spec.hand.driver):
        return UrcapRobotiq(
            cell.hand, model.opening, lambda: arm.controller.safety_mode.effect == "power off"
        )
    return ModbusRobotiq(cell.hand, model.opening)


def _names_a_host(driver: DriverSpec) -> bool:
    settings = driver.model_extra or {}
    return "host" in settings and not settings.get("port")
