"""How well grasps suit the ways in which an object can rest. All is in the object's frame."""

import numpy as np

from ...common.poses import inverse, unit
from ...perception.recognition.workpiece import Workpiece
from ...robots.robot import Robot

FROM_BELOW = 0.05  # the most that an approach may point up
OFF_TABLE = 0.004  # m, which leaves room for the object to shift in the hand
SLANT_COST = 0.1  # of a grasp's score, for each rad that the hand leans
MOST_ASKEW = 1 - np.cos(np.radians(40))  # between the axis of a fall and the line between the pads
LEVER_COST = 6.0  # of the score, for each m of the weight's lever about the line between the pads


def burden(
    robot: Robot,
    piece: Workpiece,
    T_object_grasps: np.ndarray,
    ups: np.ndarray,
    over_table: float | np.ndarray = 0.0,
    falling: bool = False,
) -> np.ndarray:
    """Grasps × ups: what to take off a score. Infinite where the hand or wrist would be in the table.

    An object that is `falling` onto its feet from there can only swing about the line between the pads.
    """
    rotations, tips = T_object_grasps[:, :3, :3], T_object_grasps[:, :3, 3]
    rising = rotations[:, :, 2] @ ups.T
    levers = abs(np.cross(rotations[:, :, 1], piece.centre - tips) @ ups.T)
    costs = SLANT_COST * np.arccos(np.clip(-rising, -1, 1)) + LEVER_COST * levers
    hand, wrist = robot.spec.hand.model, robot.spec.arm.model.capsules[-1].radius
    corners = robot.hand.boxes(hand.opening / 2).corners().reshape(-1, 3)
    local = ups @ rotations  # grasps × ups × 3
    flange = inverse(robot.kinematics.T_flange_grasp)[:3, 3]
    lowest = (
        np.minimum((local @ corners.T).min(axis=-1, initial=np.inf), local @ flange - wrist) + tips @ ups.T
    )
    clear = lowest - (piece.corners @ ups.T).min(axis=0) + over_table > OFF_TABLE
    if falling:
        askew = 1 - abs(rotations[:, :, 1] @ unit(np.cross(ups, piece.rests[0])).T)
        costs, clear = costs + askew, clear & (askew < MOST_ASKEW)
    return np.where(clear & (rising < FROM_BELOW), costs, np.inf)
