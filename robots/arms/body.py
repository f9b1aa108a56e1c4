"""The room that the robot takes up: the arm's capsules, the hand's boxes, and whatever it carries."""

from functools import cache

import numpy as np

from ...common.poses import frame_along, pose
from ...config.arm import CapsuleSpec
from ..collision.boxes import Boxes
from .kinematics import Kinematics


class Body:
    """Rounded boxes, each fixed to a link. `tool` is what rides on the flange, in the grasp frame."""

    def __init__(self, kinematics: Kinematics, tool: Boxes) -> None:
        self._kinematics, arm = kinematics, kinematics.arm
        self.links = np.array(
            [capsule.link for capsule in arm.capsules] + [len(arm.joints)] * len(tool.poses)
        )
        self._T_link_part = np.concatenate(
            [[capsule_pose(capsule) for capsule in arm.capsules], kinematics.T_flange_grasp @ tool.poses]
        )
        capsules = [(0, 0, np.linalg.norm(np.subtract(c.end, c.start)) / 2, c.radius) for c in arm.capsules]
        self.sizes = np.concatenate([capsules, sharp(tool)])

    def poses(self, joints: np.ndarray) -> np.ndarray:
        """Where each part is: ... × parts × 4 × 4."""
        return np.take(self._kinematics.frames(joints), self.links, axis=-3) @ self._T_link_part

    def boxes(self, joints: np.ndarray, margin: float = 0.0) -> Boxes:
        """A box around each part."""
        return Boxes(self.poses(joints), self.sizes[:, :3] + self.sizes[:, 3:] + margin)


@cache
def capsule_pose(capsule: CapsuleSpec) -> np.ndarray:
    """In its link's frame: the origin at its middle, and z along it."""
    along = np.subtract(capsule.end, capsule.start)
    return pose(frame_along(along) if along.any() else None, capsule.start + along / 2)


def sharp(boxes: Boxes) -> np.ndarray:
    """The sizes of boxes as rounded boxes with no rounding."""
    return np.pad(boxes.halves, ((0, 0), (0, 1)))
