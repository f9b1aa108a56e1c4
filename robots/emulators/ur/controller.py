"""A UR controller's state, and what ur-rtde's control script would do on it. URScript is not interpreted."""

import re
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from ....config.arm import ArmSpec
from ....config.ur_calibration import controller_base
from ...devices import Arm
from .joints import Joints, flange_pose
from .safety import NORMAL, NUMBERS, Mode, safety_mode

MODES = {"POWER_OFF": 3, "IDLE": 5, "RUNNING": 7}
READY, DONE = 1, 2
NOTHING, MOVE_J, ZERO_FORCE, SERVO_J, SERVO_STOP, TEACH, END_TEACH = 0, 1, 8, 11, 16, 18, 19
STOP_J, SET_WATCHDOG, GET_TCP_OFFSET = 34, 35, 40
TCP_OFFSET = 0.1  # m along the flange's z, as if someone had set a tool at the pendant


class Controller:
    def __init__(self, arm: Arm, model: ArmSpec) -> None:
        self._arm, self._model = arm, model
        self.joints = Joints(arm, model)
        self._T_base_world = controller_base(model).T
        self.mode, self._safety = "RUNNING", NORMAL
        self._first_register = 0
        self.remote = True
        self.running = self.guided = False
        self.error = 0.0  # m by which the reported pose is off
        self.watchdog: float | None = None  # s
        self._outputs: dict[str, Any] = {}
        self._finishing = False
        self._force_bias = np.zeros(3)
        self._measured = arm.joints()
        self._readings: dict[str, Any] = {}
        self.measure(1.0)

    @property
    def safety_mode(self) -> Mode:
        return safety_mode(self._safety)

    @property
    def safety(self) -> str:
        """The safety mode's name."""
        return self.safety_mode.name

    @safety.setter
    def safety(self, name: str) -> None:
        self._safety = NUMBERS[name]

    @property
    def playing(self) -> bool:
        """Whether a program is running, and not paused."""
        return self.running and self.safety_mode.effect == "none"

    def start_program(self, script: str) -> None:
        self.end_program()
        if self.remote and self.mode == "RUNNING" and self.safety_mode.effect == "none":
            self.running = script.startswith("def rtde_control")
            self._first_register = 24 if re.search(r"global reg_offset_int =\D*24", script) else 0
            self._outputs = {"output_int_register_0": READY}

    def end_program(self) -> None:
        self.running = self.guided = self._finishing = False
        self.watchdog = None
        self.joints.brake()

    def halt(self, safety: str) -> None:
        self.enter(NUMBERS[safety])

    def enter(self, safety: int) -> None:
        """Go into the safety mode of that number."""
        self._safety = safety
        if self.safety_mode.effect == "pause":
            self.joints.brake()
        elif self.safety_mode.effect != "none":
            self.end_program()
        if self.safety_mode.effect == "power off":
            self.mode = "POWER_OFF"

    def own_registers(self, inputs: dict[str, Any]) -> dict[str, Any]:
        """The inputs, numbered from the first register that the program uses."""
        return _renumbered(inputs, -self._first_register)

    def command(self, inputs: dict[str, Any]) -> bool:
        """Act on the registers that a client wrote. True if the output registers have changed."""
        command, before = inputs.get("input_int_register_0"), dict(self._outputs)
        numbers = np.array([inputs.get(f"input_double_register_{index}", 0.0) for index in range(11)])
        if not self.playing or command is None or self._finishing:
            return False
        if not np.isfinite(numbers).all():
            self.halt("PROTECTIVE_STOP")
        elif command == NOTHING:
            self._outputs["output_int_register_0"] = READY
        elif command == SERVO_J:
            self.joints.servo(numbers[:6], numbers[9])
        elif self._outputs["output_int_register_0"] == READY:
            self._execute(command, numbers, wait=not inputs.get("input_int_register_1"))
            self._outputs["output_int_register_0"] = READY if self._finishing else DONE
        return self._outputs != before

    def measure(self, seconds: float) -> None:
        """Read the arm, `seconds` after the last time."""
        before, self._measured = self._measured, self._arm.joints()
        T = self._T_base_world @ flange_pose(self._model, self._measured)
        position = T[:3, 3] + TCP_OFFSET * T[:3, 2] + (0, 0, self.error)
        self._readings = {
            "actual_q": self._measured.tolist(),
            "actual_qd": ((self._measured - before) / seconds).tolist(),
            "target_q": self.joints.commanded.tolist(),
            "actual_TCP_pose": [*position, *Rotation.from_matrix(T[:3, :3]).as_rotvec()],
            "actual_TCP_force": [*(self._force() - self._force_bias), 0, 0, 0],
        }
        if self._finishing and self.joints.resting:
            self._finishing, self._outputs["output_int_register_0"] = False, DONE

    def state(self) -> dict[str, Any]:
        return {
            **self._readings,
            **_renumbered(self._outputs, self._first_register),
            "robot_mode": MODES[self.mode],
            "safety_mode": self._safety,
            "safety_status": self._safety,
            "safety_status_bits": self.safety_mode.bits,
            "runtime_state": 2 if self.playing else 4 if self.running else 1,
            "robot_status_bits": (self.mode != "POWER_OFF") | self.playing << 1,
            "speed_scaling": float(self.playing),
            "target_speed_fraction": 1.0,
        }

    def _execute(self, command: int, numbers: np.ndarray, wait: bool) -> None:
        if command == MOVE_J:
            self.joints.travel(numbers[:6], abs(numbers[6]), abs(numbers[7]))
            self._finishing = wait
        elif command in (SERVO_STOP, STOP_J):
            self.joints.brake()
        elif command in (TEACH, END_TEACH):
            self.guided = command == TEACH
            self.joints.brake()
        elif command == SET_WATCHDOG:
            self.watchdog = 1 / max(numbers[0], 1e-3)
        elif command == ZERO_FORCE:
            self._force_bias = self._force()
        elif command == GET_TCP_OFFSET:
            self._outputs |= {f"output_double_register_{i}": TCP_OFFSET * (i == 2) for i in range(6)}
        else:  # 255 asks for this, and what we do not emulate must not seem to have worked
            self.end_program()

    def _force(self) -> np.ndarray:
        force = self._arm.force()
        return np.zeros(3) if force is None else self._T_base_world[:3, :3] @ force


def _renumbered(fields: dict[str, Any], by: int) -> dict[str, Any]:
    return {
        re.sub(r"(?<=_register_)\d+", lambda number: str(int(number[0]) + by), name): value
        for name, value in fields.items()
    }
