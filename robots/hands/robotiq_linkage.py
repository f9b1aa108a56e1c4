"""The parallelogram linkage of a Robotiq 2F, after its public URDF. Points are (y, z) in metres.

Two links of one length swing about pivots in the housing, and carry a finger that stays parallel to itself.
The 2F-85 and the 2F-140 differ only in that length and in their pads.
"""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ...common.poses import unit
from ...config.hand import HandSpec
from ...config.spec import PoseSpec, Positive, Size
from ..collision.boxes import Boxes

# From the middle of the hand's base.
HOUSING = (0.075, 0.085, 0.09)
OUTER_PIVOT, INNER_PIVOT = np.array([0.0306, 0.0549]), np.array([0.0127, 0.06142])

Bar = tuple[tuple[float, float], tuple[float, float], float, float]  # two ends, a thickness and a breadth

# From the outer link's joint with the finger: what bears the pad, and the finger's sloping back.
FINGER: tuple[Bar, ...] = (
    ((-0.019, -0.004), (-0.019, 0.0445), 0.0102, 0.015),
    ((0.0028, -0.0054), (-0.0187, 0.0422), 0.011, 0.015),
)
# From the outer pivot, with z towards that joint.
ELBOW = np.array([0.0265, 0.0175])
KNUCKLE: Bar = ((-0.0062, -0.0045), (0.0275, 0.0255), 0.023, 0.0245)
LINK_RADIUS, INNER_BREADTH, OUTER_BREADTH = 0.0062, 0.0392, 0.0275
WEB = 0.0045  # m by which the outer link is thicker on its inner side


class RobotiqSpec(HandSpec):
    """`finger` and `palm` are the flat jaws that a search starts from. The true shape has the last word."""

    coupling: Annotated[float, Field(ge=0)]  # m between the flange and the hand's base
    link: Positive  # m between a link's joints
    swing: Annotated[float, Field(gt=0, lt=1.5)]  # rad of the open links from the approach direction
    pad: Size
    tip: tuple[Positive, Positive]  # m from the outer link's joint to the pad's tip: inwards, and ahead

    @model_validator(mode="after")
    def _closes(self) -> Self:
        if abs(self.tip[0] - OUTER_PIVOT[0]) >= self.link * np.sin(self.swing):
            raise ValueError("with this link, swing and tip the fingers cannot meet: all are in m and rad")
        return self

    @property
    def length(self) -> float:
        return float(self.coupling + OUTER_PIVOT[1] + self.link + self.tip[1])

    @property
    def usual_mount(self) -> PoseSpec:
        """On Robotiq's coupling for a UR, the fingers close along the flange's x."""
        return PoseSpec(rpy=(0, 0, -np.pi / 2))

    @property
    def base_z(self) -> float:
        """In the grasp frame."""
        return self.coupling - self.length

    def link_angle(self, width: np.ndarray | float) -> np.ndarray:
        """sin θ = (width / 2 + tip inwards − pivot's y) / link, up to `swing`."""
        out = (np.asarray(width) / 2 + self.tip[0] - OUTER_PIVOT[0]) / self.link
        return np.asarray(np.arcsin(np.minimum(out, np.sin(self.swing))))

    def tip_depth(self, width: np.ndarray | float) -> np.ndarray:
        """The z of the tips in the grasp frame: link × (cos θ − 1)."""
        return np.asarray(self.link * (np.cos(self.link_angle(width)) - 1))


def finger_bars(hand: RobotiqSpec) -> Boxes:
    """The +y finger, pad first, from the tip of the pad's face."""
    breadth, thickness, length = hand.pad
    pad = _boxes((((thickness / 2, -length), (thickness / 2, 0), thickness, breadth),))
    return Boxes.joined(pad, _boxes(FINGER).moved(in_plane(hand.tip[0], -hand.tip[1])))


def link_bars(hand: RobotiqSpec) -> list[tuple[np.ndarray, Boxes]]:
    """The +y side's outer and inner links: each one's pivot in the grasp frame, and its shape about that."""
    joint, base = np.array([0, hand.link]), np.array([0, hand.base_z])
    return [
        (OUTER_PIVOT + base, _boxes((KNUCKLE, _between(ELBOW, joint, OUTER_BREADTH, WEB)))),
        (INNER_PIVOT + base, _boxes((_between(np.zeros(2), joint, INNER_BREADTH),))),
    ]


def in_plane(y: float, z: float, angle: float = 0.0) -> np.ndarray:
    """A pose whose z leans by `angle` towards +y."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([[1, 0, 0, 0], [0, cos, sin, y], [0, -sin, cos, z], [0, 0, 0, 1]])


def _between(start: np.ndarray, end: np.ndarray, breadth: float, web: float = 0.0) -> Bar:
    """A link round two joints."""
    along = unit(end - start)
    beyond, inwards = LINK_RADIUS * along, web / 2 * np.array([-along[1], along[0]])
    return tuple(start - beyond + inwards), tuple(end + beyond + inwards), 2 * LINK_RADIUS + web, breadth


def _boxes(bars: tuple[Bar, ...]) -> Boxes:
    poses, sizes = [], []
    for start, end, thickness, breadth in bars:
        along, (y, z) = np.subtract(end, start), np.add(start, end) / 2
        poses.append(in_plane(y, z, np.arctan2(*along)))
        sizes.append((breadth, thickness, np.hypot(*along)))
    return Boxes(np.array(poses), np.array(sizes) / 2)
