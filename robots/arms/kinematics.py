"""Forward and inverse kinematics of an arm with its hand. The Robotics Toolbox solves the inverse."""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from ...common.poses import frame_along, inverse, pose
from ...config.arm import ArmSpec, link_frames

POSITION_TOLERANCE = 0.0005  # m
TURN_TOLERANCE = 0.002  # rad
LEAN_TOLERANCE = 0.04  # rad about the one axis that an arm of five joints cannot turn its hand about
LIMIT_MARGIN = 0.01  # rad kept from a joint's end stops
SAME_POSTURE = 0.1  # rad
FEWEST_SEEDS, SEEDS = 5, 16
STRAIN_COST = 0.2  # s for each rad from the ready posture
ROLL_COST = 0.03  # the same for the last joint
TURN = 2 * np.pi


class Kinematics:
    """Poses are ``T_world_grasp``, and the world frame is the arm's base."""

    def __init__(self, arm: ArmSpec, T_flange_grasp: np.ndarray) -> None:
        self.arm, self.T_flange_grasp = arm, T_flange_grasp
        self.ready = np.array(arm.ready)
        self.limits = arm.limits + np.array([[LIMIT_MARGIN], [-LIMIT_MARGIN]])
        self.before, self.after = arm.steps
        self.upright = abs(self.before[0, 2, 2]) > 0.999  # the first axis
        self.five_joints = len(arm.joints) == 5
        self._T_grasp_flange = inverse(T_flange_grasp)
        self._speeds = np.array([joint.velocity for joint in arm.joints])
        self._T_ready = self.forward(self.ready)
        self._pivot = self.before[0, :3, 3]
        # Whether the first joint turns about up or down, and the last about the approach or against it.
        self._swing, self._roll = np.copysign(
            1, [self.before[0, 2, 2], (self.after[-1] @ T_flange_grasp)[2, 2]]
        )
        self._scatter = np.random.default_rng(0).normal(0, 0.7, (SEEDS - 1, len(self.ready)))

    @cached_property
    def chain(self) -> Any:
        """The toolbox's model, up to the flange. Importing it takes seconds, and only `solve` needs it.

        An arm of five joints is lent a sixth before its last, which leans the hand about the finger tips.
        How far that joint would have to turn is how far a pose is from one that the arm can make.
        """
        from roboticstoolbox import ET, ETS

        fixed = [self.before[0], *self.after[:-1] @ self.before[1:]]
        if self.five_joints:
            sideways = np.cross(fixed[-1][2, :3], (0, 0, 1))
            tips = (self.after[-1] @ self.T_flange_grasp)[2, 3]
            lent = pose(frame_along(sideways if abs(sideways).max() > 1e-6 else np.eye(3)[0]), (0, 0, tips))
            fixed[-1:] = fixed[-1] @ lent, inverse(lent)
        steps = [step for joint, T in enumerate(fixed) for step in (ET.SE3(T), ET.Rz(jindex=joint))]
        return ETS([*steps, ET.SE3(self.after[-1])])

    def frames(self, joints: np.ndarray) -> np.ndarray:
        """The frames of the base and of each link, the flange last: ... × (joints + 1) × 4 × 4."""
        return link_frames(self.before, self.after, joints)

    def forward(self, joints: np.ndarray) -> np.ndarray:
        """The pose of the hand for one set of joint positions, or for each of many."""
        return self.frames(joints)[..., -1, :, :] @ self.T_flange_grasp

    def solve(self, T_world_grasp: np.ndarray, seed: np.ndarray) -> np.ndarray | None:
        """The joint positions to which `seed` converges, or None if they miss the pose or break a limit."""
        joints, lean = self._converge(T_world_grasp, seed)
        return joints if abs(lean) < LEAN_TOLERANCE else None

    def nearest(self, T_world_grasp: np.ndarray) -> np.ndarray:
        """The pose, leant about the finger tips as far as an arm of five joints needs, if that helps."""
        if self.five_joints:
            for seed in islice(self.seeds(T_world_grasp), 2):
                joints, lean = self._converge(T_world_grasp, seed)
                if joints is not None and abs(lean) < np.pi / 2:
                    return self.forward(joints)
        return T_world_grasp

    def solutions(self, T_world_grasp: np.ndarray, near: np.ndarray) -> list[np.ndarray]:
        """Different postures that put the hand at a pose, the least `effort` from `near` first."""
        found: list[np.ndarray] = []
        for tried, seed in enumerate([near, *self.seeds(T_world_grasp)]):
            if found and tried >= FEWEST_SEEDS:
                break
            if (joints := self.solve(T_world_grasp, seed)) is not None:
                joints = self._wound(joints, near)
                if all(abs(joints - other).max() > SAME_POSTURE for other in found):
                    found.append(joints)
        return sorted(found, key=lambda joints: self.effort(near, joints))

    def seeds(self, T_world_grasp: np.ndarray) -> Iterator[np.ndarray]:
        """Where to start searching: the ready posture turned towards the pose, then postures around it."""
        facing = self.ready.copy()
        there, here = (bearing(T[:3, 3] - self._pivot) for T in (T_world_grasp, self._T_ready))
        facing[0] += self._swing * _wrapped(there - here)
        x, y, _ = self.forward(facing)[:3, :3].T @ T_world_grasp[:3, 0]
        facing[-1] += self._roll * np.arctan2(y, x)
        yield facing
        yield from np.clip(facing + self._scatter, *self.limits)

    def effort(self, start: np.ndarray, goal: np.ndarray) -> float:
        """Roughly the seconds that a move takes, plus a charge for ending in a contorted posture."""
        strain = abs(goal - self.ready)
        return float(
            (abs(goal - start) / self._speeds).max()
            + STRAIN_COST * strain[1:-1].sum()
            + ROLL_COST * strain[-1]
        )

    def allows(self, joints: np.ndarray) -> bool:
        return bool(((joints >= self.limits[0]) & (joints <= self.limits[1])).all())

    def _converge(self, T_world_grasp: np.ndarray, seed: np.ndarray) -> tuple[np.ndarray | None, float]:
        """Joint positions within the limits, or None, and the turn of the lent joint."""
        start = np.insert(seed, -1, 0) if self.five_joints else seed
        found = self.chain.ik_LM(
            T_world_grasp @ self._T_grasp_flange, q0=start, slimit=1, tol=1e-11, joint_limits=False, k=0.1
        )
        if not found.success:
            return None, 0.0
        error = self.chain.eval(found.q) @ self.T_flange_grasp - T_world_grasp
        exact = (
            np.linalg.norm(error[:3, 3]) < POSITION_TOLERANCE and abs(error[:3, :3]).max() < TURN_TOLERANCE
        )
        own, lean = (
            (np.delete(found.q, -2), float(_wrapped(found.q[-2]))) if self.five_joints else (found.q, 0.0)
        )
        joints = self._wound(own, seed)
        return joints if exact and self.allows(joints) else None, lean

    def _wound(self, joints: np.ndarray, near: np.ndarray) -> np.ndarray:
        """The same posture by whole turns of each joint: nearest to `near` within the limits."""
        joints = near + _wrapped(joints - near)
        return joints + TURN * (joints < self.limits[0]) - TURN * (joints > self.limits[1])


def bearing(position: np.ndarray) -> float:
    """The angle of a place around the base's upright axis."""
    return float(np.arctan2(position[1], position[0]))


def _wrapped(angle: np.ndarray | float) -> np.ndarray:
    return (np.asarray(angle) + np.pi) % TURN - np.pi
