"""A parallel-jaw gripper: two flat fingers that slide along y."""

import numpy as np

from ...common.poses import pose
from ..collision.boxes import Boxes
from .model import HandModel, Joints

HALF_TURN = np.diag([-1.0, -1, 1, 1])  # about the approach direction
SIDES = (1, -1)


class ParallelJawModel(HandModel):
    """Two flat jaws that close along y."""

    name = "parallel"
    symmetries = (HALF_TURN,)
    closes_straight = True
    simulator = "grasptree.robots.sim.hands.parallel:SimParallelHand"
    driver = "robotiq"

    def finger_boxes(self, width: float, joints: Joints | None = None) -> Boxes:
        _, thickness, length = self.spec.finger
        poses = [pose(position=(0, side * (width + thickness) / 2, -length / 2)) for side in SIDES]
        return Boxes(np.array(poses), np.array([self.spec.finger] * 2) / 2)

    def pads(self, width: float, joints: Joints | None = None) -> Boxes:
        breadth, _, length = self.spec.finger
        poses = [
            pose(np.array([[0, -side, 0], [0, 0, -side], [1, 0, 0]]), (0, side * width / 2, -length / 2))
            for side in SIDES
        ]
        return Boxes(np.array(poses), np.array([(length, breadth, 0)] * 2) / 2)
