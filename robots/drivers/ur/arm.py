"""A Universal Robots e-Series arm over Ethernet."""

from contextlib import ExitStack, suppress
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ....common.errors import DeviceFault, InputError
from ....common.extras import require
from ....common.poses import inverse, pose
from ....config.cell import CellSpec
from ....config.driver import DriverSpec
from ....config.spec import Positive, Spec
from ...devices import Arm, Clock, Trajectory
from ..calls import child_process
from ..link import Glitch, Latch, LinkLost
from .dashboard import Dashboard, safety_complaint

LARGEST_MISMATCH = 0.003  # m at the finger tips, between the controller's kinematics and ours
START_SECONDS = 30
BRAKING_SECONDS = 3


class UrSettings(Spec):
    host: Annotated[str, Field(min_length=1)]
    rate: Annotated[float, Field(ge=25, le=500)] = 125  # Hz of targets and of state
    lookahead: Annotated[float, Field(ge=0.03, le=0.2)] = 0.05  # s, of servoj: longer is smoother, and later
    gain: Annotated[float, Field(ge=100, le=2000)] = 600  # of servoj
    deceleration: Positive = 6  # rad/s² of a stop
    watchdog: Annotated[float, Field(ge=0.1, le=2)] = 0.2  # s without us, after which the controller stops
    timeout: Positive = 0.5  # s without the controller, after which we give up


class UrArm(Arm):
    def __init__(self, driver: DriverSpec, cell: CellSpec, _clock: Clock) -> None:
        self._settings = settings = driver.settings(UrSettings)
        self._name = f"the UR arm at {settings.host}"
        require("rtde_control", "ur")
        if len(cell.arm.model.joints) != 6:
            raise InputError(f"the cell {cell.name}: the ur driver cannot drive a {cell.arm.model.name}")
        self._refuse_unless_ready()
        self._latch = Latch()
        with ExitStack() as self._process:
            patience, grace = 2 * settings.timeout + 2, BRAKING_SECONDS + settings.timeout
            servo = child_process(f"{__package__}.servo", "the servo process", patience, grace)
            self._servo = self._process.enter_context(servo)
            self._call("start", settings.model_dump(), timeout=START_SECONDS)
            state = self._call("state")
            self.slider: float = state["slider"]  # the pendant's speed slider, from 0 to 1
            self.mismatch = _mismatch(state, cell)  # m
            if self.mismatch > LARGEST_MISMATCH:
                raise DeviceFault(
                    f"{self._name} has its finger tips {self.mismatch * 1000:.1f} mm from where the model "
                    f"{cell.arm.model.name} puts them, and {LARGEST_MISMATCH * 1000:g} mm are allowed: check "
                    "arm.model, or give it an arm file with this robot's calibrated Denavit-Hartenberg table"
                )
            self._process = self._process.pop_all()

    def joints(self) -> np.ndarray:
        return np.array(self._call("state")["joints"])

    def follow(self, trajectory: Trajectory) -> None:
        if not (np.isfinite(trajectory.joints).all() and np.isfinite(trajectory.times).all()):
            raise DeviceFault(f"{self._name} was not sent a motion that holds an infinity or a NaN")
        self._call("follow", trajectory.times.tolist(), trajectory.joints.tolist())

    def moving(self) -> bool:
        return self._call("state")["moving"]

    def stop(self) -> None:
        with suppress(DeviceFault):
            self._call("stop")

    def force(self) -> np.ndarray:
        return np.array(self._call("state")["force"])

    def freedrive(self, on: bool) -> None:
        self._call("freedrive", on)

    def check(self) -> None:
        self._call("state")

    def disconnect(self) -> None:
        """Hang up, at which the servo process brakes the arm and ends the controller's program."""
        self._process.close()

    def _refuse_unless_ready(self) -> None:
        with Dashboard.connect(self._settings.host, self._settings.timeout) as dashboard:
            if complaint := dashboard.complaint():
                raise DeviceFault(f"{self._name} {complaint}")
            if (mode := dashboard.mode()) != "RUNNING":
                raise DeviceFault(
                    f"{self._name} is in the mode {mode}: power it on and release its brakes, "
                    "at the pendant or with `grasptree doctor --power-on`"
                )

    def _call(self, name: str, *arguments: Any, timeout: float | None = None) -> Any:
        with self._latch:
            try:
                return self._servo(name, *arguments, timeout=timeout)
            except Glitch:
                self.disconnect()
                complaint = "no longer answers: check the network cable. Its watchdog stops the arm"
            except LinkLost:
                complaint = "has lost the process that drove it. Its watchdog stops the arm"
            except DeviceFault as fault:
                complaint = str(fault)
            if complaint == safety_complaint("SAFEGUARD_STOP"):
                self._end_program()
            raise DeviceFault(f"{self._name} {complaint}")

    def _end_program(self) -> None:
        """A safeguard stop only pauses the program, which would resume when the safeguard is reset."""
        with suppress(DeviceFault), Dashboard.connect(self._settings.host, self._settings.timeout) as board:
            board.stop_program()


def _mismatch(state: dict[str, Any], cell: CellSpec) -> float:
    from ...arms.kinematics import Kinematics

    theirs = _matrix(state["tcp"]) @ inverse(_matrix(state["tcp_offset"]))
    ours = Kinematics(cell.arm.model, cell.hand.T_flange_grasp).forward(np.array(state["joints"]))
    return float(np.linalg.norm((theirs @ cell.hand.T_flange_grasp - ours)[:3, 3]))


def _matrix(values: list[float]) -> np.ndarray:
    """A pose from the controller's position and rotation vector."""
    from scipy.spatial.transform import Rotation

    return pose(Rotation.from_rotvec(values[3:]).as_matrix(), np.array(values[:3]))


def power_on(driver: DriverSpec) -> None:
    """Power the arm and release its brakes, unless it is stopped or in use."""
    settings = driver.settings(UrSettings)
    with Dashboard.connect(settings.host, settings.timeout) as dashboard:
        if complaint := dashboard.complaint():
            raise DeviceFault(f"the UR arm at {settings.host} {complaint}")
        dashboard.power_on()
