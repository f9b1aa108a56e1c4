"""Measure how a hand is turned about the flange, from the points that a camera sees of its fingers."""

from dataclasses import dataclass

import numpy as np

from ...common.poses import inverse, transform
from ...config.spec import PoseSpec
from ..collision.boxes import Boxes

TURNS = np.radians(np.arange(-180, 180, 5))
FIT = 0.006  # m outside the hand's shape within which a point is on it: noise, and the camera's calibration
AROUND = 0.015  # m beyond the hand's reach about its axis, in which it is looked for
LEAST_POINTS = 60  # that lie where only some of the turns put the hand
EXPLAINED = 0.8  # the share of those that the best turn must put on the hand
AS_WELL = 0.75  # of the best turn's points: a turn that explains so many is not refuted


@dataclass(frozen=True)
class Mounting:
    seen: bool  # whether enough of the hand is in view
    turn: float | None = (
        None  # rad about its z from where it should be: 0 if it is there, None if no turn fits
    )


def measure_mounting(hand: Boxes, T_world_grasp: np.ndarray, points: np.ndarray) -> Mounting:
    """`hand` is in the grasp frame, and `points` in the world. Of like turns, the least is given."""
    corners, local = hand.corners().reshape(-1, 3), transform(inverse(T_world_grasp), points)
    reach = np.linalg.norm(corners[:, :2], axis=1).max() + AROUND
    # The wrist is as wide as a hand, so the part next to the flange says nothing.
    back, front = hand.poses[0, 2, 3], corners[:, 2].max()
    local = local[
        (np.linalg.norm(local[:, :2], axis=1) < reach) & (local[:, 2] > back) & (local[:, 2] < front)
    ]
    on_hand = np.array([hand.moved(_turned(turn)).contain(local, FIT) for turn in TURNS])
    telling = on_hand[:, ~on_hand.all(axis=0)]
    if telling.shape[1] < LEAST_POINTS:
        return Mounting(seen=False)
    shares = telling.mean(axis=1)
    if shares.max() < EXPLAINED:
        return Mounting(seen=True)
    if shares[np.abs(TURNS).argmin()] >= AS_WELL * shares.max():
        return Mounting(seen=True, turn=0.0)
    return Mounting(seen=True, turn=_middle(TURNS[shares >= 0.98 * shares.max()]))


def _turned(angle: float) -> np.ndarray:
    return PoseSpec(rpy=(0, 0, angle)).matrix


def _middle(turns: np.ndarray) -> float:
    """Of the run of turns that holds the least one."""
    offsets = (turns - (least := turns[np.abs(turns).argmin()]) + np.pi) % (2 * np.pi) - np.pi
    return float(least + offsets[np.abs(offsets) < np.pi / 3].mean())
