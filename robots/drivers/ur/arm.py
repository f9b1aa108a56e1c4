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
from ....config.ur_calibration import controller_base
from ...devices import Arm, Clock, Trajectory
from ..calls import child_process
from ..link import Glitch, Latch, LinkLost
from .dashboard import Dashboard

# m at the finger tips, between the controller's kinematics and ours
SAME_ROBOT = 0.0002
SAME_MODEL = 0.02  # healthy UR5e are up to 4.3 mm from the nominal model, and longer arms are further
GET_CALIBRATION = (
    "write this robot's with `ros2 launch ur_calibration calibration_correction.launch.py "
    "robot_ip:={host} target_filename:=$PWD/calibration.yaml`, and name that file as arm.calibration"
)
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
        self._T_world_base = controller_base(cell.arm.model)
        with ExitStack() as self._process:
            patience, grace = 2 * settings.timeout + 2, BRAKING_SECONDS + settings.timeout
            servo = child_process(f"{__package__}.servo", "the servo process", patience, grace)
            self._servo = self._process.enter_context(servo)
            self._call("start", settings.model_dump(), timeout=START_SECONDS)
            state = self._call("state")
            self.slider: float = state["slider"]  # the pendant's speed slider, from 0 to 1
            self.mismatch = _mismatch(state, cell)  # m
            self.warning = self._judge_mismatch(cell)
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
        return self._T_world_base[:3, :3] @ self._call("state")["force"]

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

    def _judge_mismatch(self, cell: CellSpec) -> str | None:
        """Refuse another model of arm, and word a warning about another calibration."""
        found = (
            f"{self._name} has its finger tips {self.mismatch * 1000:.1f} mm from where the model "
            f"{cell.arm.model.name} puts them"
        )
        if self.mismatch > SAME_MODEL:
            raise DeviceFault(f"{found}, which no calibration explains: check that arm.model is this arm")
        if self.mismatch <= SAME_ROBOT:
            return None
        cause = (
            "The calibration is another robot's" if cell.arm.calibration else "The cell has no calibration"
        )
        advice = GET_CALIBRATION.format(host=self._settings.host)
        return f"{found}, and grasps may miss by as much. {cause}: {advice}"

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
            raise DeviceFault(f"{self._name} {complaint}")


def _mismatch(state: dict[str, Any], cell: CellSpec) -> float:
    from ...arms.kinematics import Kinematics

    theirs = controller_base(cell.arm.model) @ _matrix(state["tcp"]) @ inverse(_matrix(state["tcp_offset"]))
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
