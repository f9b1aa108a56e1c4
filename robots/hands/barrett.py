"""The BarrettHand: three jointed fingers, of which two spread. Its joints are ``(f1, f2, f3, spread)``."""

import numpy as np

from ...common.poses import inverse, pose
from ...config.hand import HandSpec
from ..collision.boxes import Boxes
from . import barrett_kinematics as barrett
from .barrett_fingers import Pinch, ThreeFingers
from .model import SHUT, SWEEP_STEPS, HandModel, Joints

HOOKED = ThreeFingers.hook_spread  # of spread, beyond which all three fingers close from one side
OPPOSED = np.radians(60)  # of spread, within which F1 and F2 oppose F3


class BarrettModel(HandModel):
    name = "barrett"
    jointed = True
    spread_range = barrett.SPREAD_RANGE
    ways_to_close = (ThreeFingers, Pinch)
    limited_by_opening = False
    simulator = "grasptree.robots.sim.hands.barrett:SimBarrett"
    driver = "barrett"

    def finger_boxes(self, width: float, joints: Joints | None = None) -> Boxes:
        return Boxes(*barrett.link_boxes(self._joints(width, joints)))

    def pads(self, width: float, joints: Joints | None = None) -> Boxes:
        length, breadth, thickness = barrett.OUTER_SIZE
        outer_links = barrett.link_frames(self._joints(width, joints))[:, 2]
        poses = outer_links @ pose(position=(length / 2, 0, thickness / 2))
        return Boxes(poses, np.array([(length, breadth, 0)] * 3) / 2)

    def closing_postures(
        self, width: float, joints: Joints | None = None
    ) -> list[tuple[float, Joints | None]]:
        """From the preshape until the tips meet."""
        start = self._joints(width, joints)
        met = np.maximum(start[:3], barrett.preshape(0)[:3])
        steps = [(*step, start[3]) for step in np.linspace(start[:3], met, SWEEP_STEPS).tolist()]
        return [(barrett.width_at(step), step) for step in steps]

    def preshape(self, width: float, spread: float = 0.0) -> Joints:
        return barrett.preshape(width, spread)

    def reopened(self, joints: Joints, widths: tuple[float, float]) -> Joints:
        curl = barrett.preshape(widths[1])[0] - barrett.preshape(widths[0])[0]
        return (*np.clip(np.add(joints[:3], curl), 0, barrett.FINGER_RANGE).tolist(), joints[3])

    def width_at(self, width: float, joints: Joints | None) -> float:
        return width if joints is None else barrett.width_at(joints)

    def spread_of(self, joints: Joints | None) -> float:
        return 0.0 if joints is None else joints[3]

    def spread_for(self, grip: str) -> float:
        return barrett.SPREAD_RANGE if grip == "hook" else 0.0

    def as_jaws(self, joints: Joints | None) -> tuple[np.ndarray, HandSpec] | None:
        """A pinch between F1 and F2. The jaws' tips are where the open fingers' are."""
        if joints is None or not np.allclose(joints[2:], barrett.PINCHING):
            return None
        length, breadth, thickness = barrett.OUTER_SIZE.tolist()
        tips = pose(position=(0, 0, barrett.finger_tips(joints)[0, 2] + thickness))
        jaws = self.spec.model_copy(update={"kind": "parallel", "finger": (breadth, thickness, length)})
        return inverse(barrett.T_PINCH_GRASP) @ tips, jaws

    def complaint(self, width: float, joints: Joints | None = None) -> str | None:
        if joints is None:
            return super().complaint(width)
        if not barrett.within_limits(joints):
            return "the joints are three fingers from 0 to 2.44 rad, and a spread from 0 to 3.14"
        return None

    def makes_grip(self, grip: str, joints: Joints | None) -> bool:
        return joints is None or bool(joints[3] > HOOKED if grip == "hook" else joints[3] < OPPOSED)

    def holds(self, width: float, force: float | None = None, joints: Joints | None = None) -> bool:
        if force is None and joints is not None and width <= SHUT:
            return not barrett.closed_on_nothing(joints)  # tips that have crossed may be wrapped round it
        return super().holds(width, force, joints)

    def _joints(self, width: float, joints: Joints | None) -> Joints:
        return barrett.preshape(width) if joints is None else joints
