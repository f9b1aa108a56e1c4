"""The model of a cell's robot: how it moves, and what room it takes."""

from collections.abc import Callable
from itertools import islice

import numpy as np

from ..config.cell import CellSpec
from .arms.body import Body
from .arms.kinematics import Kinematics
from .carried import Carried
from .collision.boxes import Boxes
from .hands import hand_model

QUICK_SEEDS = 8


class Robot:
    def __init__(self, spec: CellSpec) -> None:
        self.spec = spec
        self.hand = hand_model(spec.hand.model)
        self.kinematics = Kinematics(spec.arm.model, spec.hand.T_flange_grasp)
        lengths = np.linalg.norm((self.kinematics.before @ self.kinematics.after)[:, :3, 3], axis=1)
        tool = np.linalg.norm(spec.hand.T_flange_grasp[:3, 3]) + max(spec.hand.model.palm) / 2
        # The furthest that any part of the robot can be from each joint.
        self.levers = np.cumsum(lengths[::-1])[::-1] + tool

    def body(
        self, width: float, preshape: tuple[float, ...] | None = None, carried: Carried | None = None
    ) -> Body:
        """The robot with its hand at an opening, or at a multi-finger preshape."""
        return Body(self.kinematics, self.tool(width, preshape, carried))

    def tool(self, width: float, preshape: tuple[float, ...] | None, carried: Carried | None) -> Boxes:
        """The hand and its load, in the grasp frame."""
        tool = self.hand.boxes(width, preshape)
        if carried is not None:
            box = carried.box
            tool = Boxes(np.concatenate([tool.poses, box.poses]), np.concatenate([tool.halves, box.halves]))
        return tool

    def twins(self, T_world_grasp: np.ndarray) -> list[np.ndarray]:
        """The pose, and those that are the same grasp by the hand's symmetries."""
        return [T_world_grasp, *(T_world_grasp @ turn for turn in self.hand.symmetries)]

    def reachable(self, T_world_grasp: np.ndarray) -> bool:
        """Whether the arm can put the hand at a pose or at its twin, obstacles aside."""
        return bool(self.spec.workspace.contains(T_world_grasp[:3, 3])) and any(
            self.kinematics.solve(T, seed) is not None
            for T in self.twins(T_world_grasp)
            for seed in islice(self.kinematics.seeds(T), QUICK_SEEDS)
        )

    @property
    def leaning(self) -> Callable[[np.ndarray], np.ndarray] | None:
        """For planners: what turns a pose into one that an arm of five joints can make. Others need none."""
        return self.kinematics.nearest if self.kinematics.five_joints else None

    def postures(self, name: str, near: np.ndarray) -> list[np.ndarray]:
        """The joint positions for one of the cell's named poses, best first."""
        named = self.spec.pose(name)
        return [np.array(named.joints)] if named.joints else self.kinematics.solutions(named.matrix, near)

    def pose(self, name: str) -> np.ndarray:
        """``T_world_grasp`` of one of the cell's named poses."""
        named = self.spec.pose(name)
        return self.kinematics.forward(np.array(named.joints)) if named.joints else named.matrix
