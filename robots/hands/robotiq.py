"""The Robotiq 2F-85 and 2F-140 in their parallel grip. The tips advance as they close, up to z = 0."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..collision.boxes import Boxes
from .fingers import NEVER, Fingers, Joints
from .model import STEM, SWEEP_STEPS
from .parallel import HALF_TURN, SIDES, ParallelJawModel
from .robotiq_linkage import HOUSING, INNER_PIVOT, RobotiqSpec, finger_bars, in_plane, link_bars


@dataclass(frozen=True)
class AdvancingJaws(Fingers):
    hand: RobotiqSpec

    advance = True

    def tip_depths(self, radii: np.ndarray) -> np.ndarray:
        return self.hand.tip_depth(2 * radii)

    def reach(self, out: np.ndarray, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        tips = self.tip_depths(out.clip(0))
        return np.where((z < tips) & (z > tips - self.hand.pad[2]), out, NEVER), tips


@dataclass(frozen=True)
class RobotiqModel(ParallelJawModel):
    """Two flat pads on parallelogram linkages."""

    spec: RobotiqSpec

    name = "robotiq"
    schema = RobotiqSpec
    closes_straight = False
    ways_to_close = (AdvancingJaws,)
    simulator = "grasptree.robots.sim.hands.robotiq:SimRobotiq"

    def palm_box(self) -> Boxes:
        """The housing, with the coupling behind it."""
        size = np.add(HOUSING, (0, 0, self.spec.coupling))
        return Boxes(in_plane(0, size[2] / 2 - self.spec.length)[None], size[None] / 2)

    def finger_boxes(self, width: float, joints: Joints | None = None) -> Boxes:
        finger, links = _parts(self.spec)
        angle = float(self.spec.link_angle(width))
        return _on_both_sides(
            Boxes.joined(
                finger.moved(in_plane(width / 2, self.tip_depth(width))),
                *(bars.moved(in_plane(y, z, angle)) for (y, z), bars in links),
            )
        )

    def pads(self, width: float, joints: Joints | None = None) -> Boxes:
        breadth, _, length = self.spec.pad
        faces = super().pads(width).poses
        faces[:, 2, 3] = self.tip_depth(width) - length / 2
        return Boxes(faces, np.array([(length, breadth, 0)] * 2) / 2)

    def tip_depth(self, width: float) -> float:
        return float(self.spec.tip_depth(width))

    def closing_sweep(self, width: float, joints: Joints | None = None) -> Boxes:
        """The same as any hand's, and quicker: a search asks for it at every opening."""
        finger, widths = _parts(self.spec)[0], np.linspace(width, 0, SWEEP_STEPS)
        poses = np.tile(finger.poses[0], (SWEEP_STEPS, 1, 1))
        poses[:, 1:3, 3] += np.column_stack([widths / 2, self.spec.tip_depth(widths)])
        return _on_both_sides(Boxes(poses, np.tile(finger.halves[0], (SWEEP_STEPS, 1))))

    def outline(self, width: float, joints: Joints | None = None) -> list[np.ndarray]:
        """The pads, the inner links, and a stem."""
        tip, (y, z) = self.tip_depth(width), INNER_PIVOT + np.array([0, self.spec.base_z])
        side = np.array([(0, width / 2, tip), (0, width / 2, tip - self.spec.pad[2]), (0, y, z)])
        return [np.vstack([side * (1, -1, 1), side[::-1]]), np.array([(0, 0, z), (0, 0, z - STEM)])]


@lru_cache(maxsize=16)
def _parts(hand: RobotiqSpec) -> tuple[Boxes, list[tuple[np.ndarray, Boxes]]]:
    return finger_bars(hand), link_bars(hand)


def _on_both_sides(boxes: Boxes) -> Boxes:
    """Each box, and then its twin on the −y side."""
    poses = np.stack([boxes.poses, HALF_TURN @ boxes.poses], axis=1).reshape(-1, 4, 4)
    return Boxes(poses, np.repeat(boxes.halves, len(SIDES), axis=0))
