"""A simulated arm: the links of its kinematic model, each turned by a servo of limited torque."""

from collections import deque
from typing import Any

import mujoco
import numpy as np

from ..arms.body import capsule_pose
from ..arms.kinematics import Kinematics
from ..devices import Arm, Trajectory
from .builder import TIMESTEP, WorldBuilder, placement
from .hands.base import add_servo
from .world import Label, World

FULL_TORQUE_ERROR = 0.007  # rad from its target, at which a joint's motor gives all it has
LAG = 0.02  # s: a servo's damping over its stiffness
GEAR_INERTIA = 0.004  # kg·m² for each N·m of a joint's torque
BRAKING = 2.0  # times the joints' limits of acceleration


def mount_arm(builder: WorldBuilder, kinematics: Kinematics) -> Any:
    """Add an arm at the origin, and return the body of its flange. Its own weight is borne for it."""
    arm = kinematics.arm
    links = [builder.spec.worldbody.add_body(name="link0")]
    for number, joint in enumerate(arm.joints, 1):
        before, after = kinematics.before[number - 1], kinematics.after[number - 1]
        link = links[-1].add_body(name=f"link{number}", gravcomp=1, **placement(before @ after))
        axis, place = np.linalg.inv(after)[:3, 2:].T
        name = f"joint{number}"
        link.add_joint(
            name=name, axis=axis, pos=place, range=joint.limits, armature=GEAR_INERTIA * joint.torque
        )
        stiffness = joint.torque / FULL_TORQUE_ERROR
        add_servo(builder, name, stiffness, joint.torque).biasprm[2] = -LAG * stiffness
        links.append(link)
    if kinematics.upright:  # the first link only swivels, and its capsules may bulge into the table
        builder.spec.add_exclude(bodyname1="world", bodyname2="link1")
    for number, link in enumerate(links):
        capsules = [capsule for capsule in arm.capsules if capsule.link == number]
        mass = arm.joints[max(number - 1, 0)].mass
        if not capsules:
            link.mass, link.inertia, link.explicitinertial = mass, (0.001 * mass,) * 3, True
        for capsule in capsules:
            half = max(float(np.linalg.norm(np.subtract(capsule.end, capsule.start))) / 2, 1e-4)
            link.add_geom(
                type=mujoco.mjtGeom.mjGEOM_CAPSULE,
                size=(capsule.radius, half, 0),
                mass=mass / len(capsules),
                contype=2,
                conaffinity=1,
                **placement(capsule_pose(capsule)),
            )
    return links[-1]


class SimArm(Arm):
    """A trajectory may follow another without a pause, as when a driver streams short pieces."""

    def __init__(self, world: World, kinematics: Kinematics, joints: np.ndarray) -> None:
        self.world, self._spec = world, kinematics.arm
        first = world.model.joint("joint1")
        self._positions = world.data.qpos[first.qposadr[0] :][: len(joints)]
        self._velocities = world.data.qvel[first.dofadr[0] :][: len(joints)]
        self._targets = world.data.ctrl[world.model.actuator("joint1").id :][: len(joints)]
        self._coming: deque[np.ndarray] = deque()  # the targets, one for each step of the physics
        self._braking = False
        self._hand = np.unique(world.model.geom_bodyid[world.labels == Label.HAND])
        world.controllers.append(self._control)
        self.jump(joints)

    def jump(self, joints: np.ndarray) -> None:
        """Be somewhere else at once. This sets up a scene."""
        self._coming.clear()
        self._positions[:] = self._targets[:] = joints
        self._velocities[:] = 0
        self.world.refresh()

    def joints(self) -> np.ndarray:
        return self._positions.copy()

    def follow(self, trajectory: Trajectory) -> None:
        times = TIMESTEP * np.arange(np.ceil(trajectory.duration / TIMESTEP - 1e-6) + 1)
        self._play(trajectory.at(times).T)
        self._braking = False

    def moving(self) -> bool:
        return bool(self._coming)

    def stop(self) -> None:
        if self._coming and not self._braking:
            limits = BRAKING * np.array([joint.acceleration for joint in self._spec.joints])
            steps = int((abs(self._velocities) / limits).max() / TIMESTEP) + 1
            speeds = np.linspace(1, 0, steps + 1)[:, None] * self._velocities
            self._play(self._positions + TIMESTEP * (speeds.cumsum(axis=0) - speeds[0]))
            self._braking = True

    def force(self) -> np.ndarray | None:
        if not self._spec.force_sensor:
            return None
        mujoco.mj_rnePostConstraint(self.world.model, self.world.data)
        return self.world.data.cfrc_ext[self._hand, 3:].sum(axis=0)

    def _play(self, path: np.ndarray) -> None:
        # Each target leads by just what the servo's damping holds back.
        self._coming = deque([*(path[:-1] + LAG / TIMESTEP * np.diff(path, axis=0)), path[-1]])

    def _control(self) -> None:
        if self._coming:
            self._targets[:] = self._coming.popleft()
