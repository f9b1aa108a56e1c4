"""How an object has moved in the hand since it was seen on the table. All is in the grasp frame."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from ..common.poses import inverse, pose, transform
from ..perception.depth import DepthImage
from ..perception.recognition.closeup import close_up
from ..perception.recognition.models import Shape
from ..perception.recognition.registration import agreement, align
from .carried import SWING, Carried
from .collision.boxes import Boxes
from .devices import HandState
from .hands.model import HandModel
from .robot import Robot

HAND_MARGIN = 0.004  # m around the robot's shape, within which a point is its own
OFF_TABLE = 0.008  # m
SAME_WIDTH = 0.006  # m between the closed width and that of what was seen between the pads
PIVOTS = np.radians([0, 15, -15, 35, -35, 60, -60, 85, -85])  # about the line between the pads
PIVOT_COST = 0.04  # of the agreement, for each rad: of two poses that look alike, the nearer is likelier
SLIDE_COST = 1.5  # the same for each m
CHANCE = 0.02  # of the agreement, that turning gains by fitting the noise
FEWEST_POINTS, MOST_POINTS = 40, 250
LEAST_AGREEMENT = {True: 0.7, False: 0.45}  # with a whole surface, and with the side that was seen before


@dataclass(frozen=True, eq=False)
class Slip:
    """`T_now_before` carries the object from where it was expected in the grasp frame to where it is."""

    T_now_before: np.ndarray
    seen: bool  # if not, only the closed width tells of it

    @property
    def distance(self) -> float:
        """m by which the point between the finger tips has moved."""
        return float(np.linalg.norm(self.T_now_before[:3, 3]))

    @property
    def angle(self) -> float:
        """rad by which the object has turned."""
        return float(Rotation.from_matrix(self.T_now_before[:3, :3]).magnitude())


def expected_surface(carried: Carried) -> Shape:
    """All that was seen of the load before the pick, also where segmentation cut it into pieces."""
    pieces = [Shape(item.points, item.normals) for item in carried.scene.objects]
    points = np.concatenate([np.empty((0, 3)), *(piece.points for piece in pieces)])
    normals = np.concatenate([np.empty((0, 3)), *(piece.normals for piece in pieces)])
    return Shape(points, normals).select(carried.origin.contain(points)).moved(inverse(carried.T_world_grasp))


def held_surface(
    robot: Robot, joints: np.ndarray, hand: HandState, expected: Shape, views: Sequence[DepthImage]
) -> Shape:
    """What the cameras show within the load's reach of the finger tips, without the robot itself."""
    T_world_grasp = robot.kinematics.forward(joints)
    own = robot.body(hand.width, hand.joints).boxes(joints, HAND_MARGIN)
    reach = np.linalg.norm(expected.points, axis=1).max(initial=0) + SWING / 2

    def keep(points: np.ndarray) -> np.ndarray:
        return (points[:, 2] > robot.spec.table_height + OFF_TABLE) & ~own.contain(points)

    return close_up(views, T_world_grasp[:3, 3], reach, keep).moved(inverse(T_world_grasp))


def estimate_slip(
    expected: Shape, seen: Shape, hand: HandModel, width: float, whole: bool = False, vague: bool = False
) -> Slip:
    """Register what is `seen` in the hand to the `expected` surface, which may be the `whole` of it.

    The search starts with the object centred between the closed pads, and pivoted about them. A `vague`
    surface tells little of its turn, and is taken to have turned only if nothing else fits.
    """
    pads = hand.pads(width)
    felt = pose(position=(0, _centring(expected.points, pads, width), 0))
    if min(len(seen), len(expected)) < FEWEST_POINTS:
        return Slip(felt, False)
    seen = seen.sample(MOST_POINTS)
    axle = hand.finger_tips(width).mean(axis=0) - (0, 0, min(pads.halves[0, 0], 0.01))
    turns = Rotation.from_rotvec(np.outer(PIVOTS, (0, 1, 0))).as_matrix()
    starts = np.array([inverse(pose(R, axle - R @ axle) @ felt) for R in turns])
    found = align(expected, seen.sample(MOST_POINTS // 3), starts, whole)
    fits = agreement(expected, seen, found)
    slips = [Slip(inverse(T), True) for T in found]
    best = np.argmax(fits - [PIVOT_COST * slip.angle + SLIDE_COST * slip.distance for slip in slips])
    if fits[best] < LEAST_AGREEMENT[whole]:
        return Slip(felt, False)
    if vague:
        shifted = align(expected, seen, starts[:1], whole, axes="")
        if agreement(expected, seen, shifted)[0] > fits[best] - CHANCE:
            return Slip(inverse(shifted[0]), True)
    return Slip(inverse(align(expected, seen, found[best, None], whole)[0]), True)


def _centring(points: np.ndarray, pads: Boxes, width: float) -> float:
    """The shift along y that puts the object midway between two pads, if it is as wide as they are apart."""
    if len(pads.poses) != 2:
        return 0.0
    between = (abs(transform(inverse(pads.poses[0]), points)[:, :2]) < pads.halves[0, :2]).all(axis=1)
    across = points[between & (abs(points[:, 1]) < width + SAME_WIDTH), 1]
    if not len(across) or abs(np.ptp(across) - width) > SAME_WIDTH:
        return 0.0
    return -float(across.min() + across.max()) / 2
