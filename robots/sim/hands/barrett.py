"""The BarrettHand: one motor to a finger, worm gears that cannot be pushed back, and tactile pads."""

from typing import Any

import numpy as np

from ....common.errors import InputError
from ....common.poses import inverse, transform
from ....config.hand import HandSpec
from ...devices import HandState
from ...hands import barrett_kinematics as barrett
from ...hands import hand_model
from ..builder import TIMESTEP, WorldBuilder, placement
from ..world import HAND_BODY, World
from .base import SimHand, add_link, add_servo, couple

FINGERS = range(3)
TIP_LEVER = 0.125  # m that a finger tip travels for each radian of its inner link
FULL_TORQUE_ERROR = 0.03  # rad from its target, at which a motor gives all it has
SPREAD_TORQUE = 4.0  # N·m
BREAKAWAY = 0.25  # of the hand's force: the load on an inner link at which it unclutches
CHECK_EVERY = 4  # steps
CELL_REACH = 0.008  # m from a contact, within which cells share its force
AT_REST = 0.05  # rad/s
BACKLASH = 1e-3  # rad


class SimBarrett(SimHand):
    """A motor drives the sum of its finger's two joints, and a clutch gears the outer one to the inner."""

    def __init__(self, world: World, spec: HandSpec) -> None:
        model = world.model
        names = [*(f"inner{n}" for n in FINGERS), "spread0", *(f"outer{n}" for n in FINGERS), "spread1"]
        self._joints = np.array([model.joint(name).id for name in names])
        self._positions, self._speeds = model.jnt_qposadr[self._joints], model.jnt_dofadr[self._joints]
        self._links = self._joints[[0, 1, 2, 4, 5, 6]]
        self._ranges = model.jnt_range[self._links].copy()
        self._motors = [model.actuator(name).id for name in (*(f"finger{n}" for n in FINGERS), "spread0")]
        self._clutches = [model.equality(f"outer{n}").id for n in FINGERS]
        self._bodies = [[model.body(f"{link}{n}").id for link in ("inner", "outer")] for n in FINGERS]
        self._pads = [*(outer for _, outer in self._bodies), model.body(HAND_BODY).id]
        self._steps = 0
        super().__init__(world, spec)
        world.controllers.append(self._run_gears)

    @staticmethod
    def _add_fingers(builder: WorldBuilder, spec: HandSpec, palm: Any, mass: float) -> None:
        torque, speed = spec.force * TIP_LEVER, spec.speed / 2 / TIP_LEVER

        def add_hinge(body: Any, name: str, axis: tuple[int, ...], travel: float, drag: float) -> None:
            body.add_joint(
                name=name, axis=axis, range=(0, travel), damping=drag, armature=3 * drag * TIMESTEP
            )

        for n in FINGERS:
            body = palm.add_body(gravcomp=1, **placement(barrett.carrier_frame(n, 0)))
            if sign := barrett.SPREAD_SIGNS[n]:
                add_hinge(body, f"spread{n}", (0, 0, sign), barrett.SPREAD_RANGE, SPREAD_TORQUE / 6)
                add_link(builder, body, barrett.CARRIER_CENTRE, barrett.CARRIER_SIZE, mass / 8)
            motor = builder.spec.add_tendon(name=f"finger{n}")
            for link, T, size, travel in (
                ("inner", barrett.hinge(barrett.KNUCKLE_RADIUS, 0), barrett.INNER_SIZE, barrett.FINGER_RANGE),
                (
                    "outer",
                    barrett.hinge(barrett.INNER_SIZE[0], barrett.BEND),
                    barrett.OUTER_SIZE,
                    barrett.OUTER_RANGE,
                ),
            ):
                body = body.add_body(name=f"{link}{n}", gravcomp=1, **placement(T))
                add_hinge(body, body.name, (0, -1, 0), travel, torque / speed / (1 + barrett.COUPLING**2))
                add_link(builder, body, (size[0] / 2, 0, 0), size, mass / 8)
                motor.wrap_joint(body.name, 1 / (1 + barrett.COUPLING))
            couple(builder, f"outer{n}", f"inner{n}", barrett.COUPLING)
            add_servo(builder, motor.name, torque / FULL_TORQUE_ERROR, torque, tendon=True)
        couple(builder, "spread1", "spread0", 1)
        add_servo(builder, "spread0", SPREAD_TORQUE / FULL_TORQUE_ERROR, SPREAD_TORQUE)

    def all_joints(self) -> tuple[float, ...]:
        """The four joints, and then the outer links' true angles."""
        return tuple(self.world.data.qpos[self._positions[:7]].tolist())

    def broken_away(self) -> list[bool]:
        return [not self.world.data.eq_active[clutch] for clutch in self._clutches]

    def finger_forces(self) -> list[float]:
        return [self._largest_force([bodies]) for bodies in self._bodies[:3]]

    def reset(self, width: float, joints: tuple[float, ...] | None = None) -> None:
        self.open(width, joints)
        data = self.world.data
        targets = data.ctrl[self._motors]
        data.qpos[self._positions] = *targets, *(barrett.COUPLING * targets[:3]), targets[3]
        data.qvel[self._speeds] = 0
        data.eq_active[self._clutches] = True
        self._commanded, self._steps = -np.inf, 0

    def open(self, width: float, joints: tuple[float, ...] | None = None) -> None:
        if joints is not None and (complaint := hand_model(self.spec).complaint(width, joints)):
            raise InputError(complaint)
        self.world.data.ctrl[self._motors] = barrett.preshape(width) if joints is None else joints
        self.world.model.jnt_range[self._links] = self._ranges
        self._command(closing=False)

    def close(self) -> None:
        self.world.data.ctrl[self._motors[:3]] = barrett.FINGER_RANGE + FULL_TORQUE_ERROR
        self._command(closing=True)

    def stop(self) -> None:
        if not (self.closing and self.gripped()):
            self.world.data.ctrl[self._motors] = self.world.data.actuator_length[self._motors]

    def moving(self) -> bool:
        return self._starting() or bool(np.abs(self.world.data.qvel[self._speeds]).max() > AT_REST)

    def state(self) -> HandState:
        joints = self.all_joints()
        force = self._largest_force(self._bodies)
        return HandState(barrett.width_at(joints), self.moving(), force, None, joints[:4], self.tactile())

    def tactile(self) -> np.ndarray:
        """N on each of the 96 cells. A touch beside or behind a pad is not felt."""
        places, normals = barrett.tactile_cells(self.all_joints())
        pads = np.repeat(self._pads, len(barrett.FINGER_CELLS))
        T_grasp_world = inverse(self.pose())
        forces = np.zeros(len(places))
        for contact in self.contacts():
            distances = np.linalg.norm(places - transform(T_grasp_world, contact.position), axis=1)
            pressed = (pads == contact.body) & (normals @ T_grasp_world[:3, :3] @ contact.normal > 0.2)
            shares = pressed * np.maximum(1 - distances / CELL_REACH, 0)
            if shares.any():
                forces += contact.force * shares / shares.sum()
        return forces

    def _run_gears(self) -> None:
        self._steps += 1
        if self._steps % CHECK_EVERY:
            return
        if self.closing:
            self._lock_and_unclutch()
        elif any(self.broken_away()):
            self._clutch_again()

    def _lock_and_unclutch(self) -> None:
        """A joint's lower limit follows it like a ratchet; a blocked inner link gets an upper one too."""
        data, limits = self.world.data, self.world.model.jnt_range
        angles = data.qpos[self._positions[[0, 1, 2, 4, 5, 6]]]
        limits[self._links, 0] = np.clip(
            angles - BACKLASH, limits[self._links, 0], limits[self._links, 1] - BACKLASH
        )
        touched = self.world.model.geom_bodyid[data.contact.geom]
        for n, (inner, _) in enumerate(self._bodies):
            clutched = data.eq_active[self._clutches[n]]
            if clutched and inner in touched and self._largest_force([[inner]]) > BREAKAWAY * self.spec.force:
                data.eq_active[self._clutches[n]] = False
                limits[self._links[n], 1] = limits[self._links[n], 0] + BACKLASH

    def _clutch_again(self) -> None:
        """An opening finger first uncurls its outer link, while the inner one stays."""
        data, limits, joints = self.world.data, self.world.model.jnt_range, self.all_joints()
        for n in np.flatnonzero(self.broken_away()):
            caught_up = joints[4 + n] <= barrett.COUPLING * joints[n]
            data.eq_active[self._clutches[n]] = caught_up
            limits[self._links[n]] = self._ranges[n] if caught_up else (joints[n], joints[n] + BACKLASH)
