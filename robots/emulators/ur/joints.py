"""The motion of the emulated controller's joints, one cycle at a time."""

import numpy as np
from scipy.spatial.transform import Rotation

from ....common.poses import pose, unit
from ....config.arm import ArmSpec
from ...devices import Arm, Trajectory

BRAKING = 15.0  # rad/s² when the program ends or a safety stop begins


class Joints:
    """Chases a servo target, travels to a goal, or brakes: whichever it was last told."""

    def __init__(self, arm: Arm, model: ArmSpec) -> None:
        self._arm, self._model = arm, model
        self._top_speeds = np.array([joint.velocity for joint in model.joints])
        self.commanded = arm.joints()
        self.velocity = np.zeros(6)
        self._goal: np.ndarray | None = None
        self._lookahead: float | None = None
        self._speed = self._acceleration = 0.0

    @property
    def servoing(self) -> bool:
        return self._lookahead is not None

    @property
    def resting(self) -> bool:
        return self._goal is None and not self.velocity.any()

    def servo(self, target: np.ndarray, lookahead: float) -> None:
        self._goal, self._lookahead = np.clip(target, *self._model.limits), max(lookahead, 0.03)

    def travel(self, goal: np.ndarray, speed: float, acceleration: float) -> None:
        self._goal, self._lookahead = np.clip(goal, *self._model.limits), None
        self._speed, self._acceleration = speed, acceleration

    def brake(self) -> None:
        self._goal = self._lookahead = None

    def step(self, seconds: float) -> None:
        if self.resting:
            return
        self.velocity = np.clip(self._next_velocity(seconds), -self._top_speeds, self._top_speeds)
        start, self.commanded = self.commanded, self.commanded + self.velocity * seconds
        # A hair short, so that rounding cannot leave the arm in one step when the next one comes.
        self._arm.follow(Trajectory(np.array([0, seconds - 1e-9]), np.array([start, self.commanded])))

    def _next_velocity(self, seconds: float) -> np.ndarray:
        speed = np.abs(self.velocity).max()
        if self._goal is None:
            return self.velocity * max(1 - BRAKING * seconds / speed, 0)
        way = self._goal - self.commanded
        if self._lookahead is not None:
            return way * -np.expm1(-seconds / self._lookahead) / seconds
        distance = np.abs(way).max()
        speed = min(
            self._speed, speed + self._acceleration * seconds, (2 * self._acceleration * distance) ** 0.5
        )
        if distance < 1e-9:
            self._goal = None
            return np.zeros(6)
        return way * min(speed / distance, 1 / seconds)


def flange_pose(model: ArmSpec, joints: np.ndarray) -> np.ndarray:
    """The controller's own forward kinematics, so that the driver's comparison has two sides."""
    T = np.eye(4)
    for joint, angle in zip(model.joints, joints, strict=True):
        if joint.origin is not None:
            T = (
                T
                @ joint.origin.matrix
                @ pose(Rotation.from_rotvec(angle * unit(np.array(joint.axis))).as_matrix())
            )
            continue
        c, s, ca, sa = np.cos(angle), np.sin(angle), np.cos(joint.alpha), np.sin(joint.alpha)
        T = T @ [
            [c, -s * ca, s * sa, joint.a * c],
            [s, c * ca, -c * sa, joint.a * s],
            [0, sa, ca, joint.d],
            [0, 0, 0, 1],
        ]
    return T @ model.flange.matrix
