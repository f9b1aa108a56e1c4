"""Two geared jaws, each made of the upright boxes that the hand's model has on its side."""

from typing import Any

import mujoco
import numpy as np

from ....config.hand import HandSpec
from ...devices import HandState
from ...hands import hand_model
from ..builder import TIMESTEP, WorldBuilder
from ..world import World
from .base import SimHand, add_link, add_servo, couple

JAWS = {"jaw+": 1, "jaw-": -1}
FULL_FORCE_ERROR = 0.002  # m from its target, at which a jaw's motor gives all it has
SHUT = 0.0005  # m of opening under which the hand takes itself to be empty
AT_REST = 0.02  # of the hand's speed


class SimParallelHand(SimHand):
    """Each jaw's motor presses with the hand's force, and drag holds it to the hand's speed."""

    def __init__(self, world: World, spec: HandSpec) -> None:
        self._jaws = [world.data.joint(name) for name in JAWS]
        self._motors = [world.model.actuator(name).id for name in JAWS]
        self._bodies = [[world.model.body(name).id] for name in JAWS]
        super().__init__(world, spec)

    @staticmethod
    def _add_fingers(builder: WorldBuilder, spec: HandSpec, palm: Any, mass: float) -> None:
        shut = hand_model(spec).finger_boxes(0.0)
        for name, side in JAWS.items():
            jaw = add_jaw(builder, spec, palm, name)
            own = side * shut.poses[:, 1, 3] > 0
            for centre, half in zip(shut.poses[own, :3, 3], shut.halves[own], strict=True):
                add_link(builder, jaw, centre, 2 * half, mass / len(own))
        couple(builder, "jaw-", "jaw+", 1)

    @property
    def width(self) -> float:
        return max(float(sum(jaw.qpos[0] for jaw in self._jaws)), 0.0)

    def reset(self, width: float, joints: tuple[float, ...] | None = None) -> None:
        self.open(width)
        for jaw, motor in zip(self._jaws, self._motors, strict=True):
            jaw.qpos[0], jaw.qvel[0] = self.world.data.ctrl[motor], 0
        self._commanded = -np.inf

    def open(self, width: float, joints: tuple[float, ...] | None = None) -> None:
        self.world.data.ctrl[self._motors] = np.clip(width, 0, self.spec.opening) / 2
        self._command(closing=False)

    def close(self) -> None:
        self.world.data.ctrl[self._motors] = -FULL_FORCE_ERROR
        self._command(closing=True)

    def stop(self) -> None:
        if not (self.closing and self.gripped()):
            self.open(self.width)

    def moving(self) -> bool:
        return self._starting() or bool(abs(self._jaws[0].qvel[0]) > AT_REST * self.spec.speed)

    def state(self) -> HandState:
        moving = self.moving()
        holding = self.closing and not moving and self.width > SHUT
        return HandState(self.width, moving, self._largest_force(self._bodies), holding)


def add_jaw(builder: WorldBuilder, spec: HandSpec, palm: Any, name: str) -> Any:
    """The body of one of the `JAWS`, on its slide and with its motor."""
    drag = spec.force / (spec.speed / 2)
    jaw = palm.add_body(name=name, gravcomp=1)
    jaw.add_joint(
        name=name,
        type=mujoco.mjtJoint.mjJNT_SLIDE,
        axis=(0, JAWS[name], 0),
        range=(0, spec.opening / 2),
        damping=drag,
        armature=2 * drag * TIMESTEP,  # the gearbox; with less, contacts and drag fight each other
    )
    add_servo(builder, name, spec.force / FULL_FORCE_ERROR, spec.force)
    return jaw
