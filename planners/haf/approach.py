"""From a hypothesis to a grasp (section 4.4): approach until contact, then stand off."""

import numpy as np
from numba import njit

from ...grasping.collision.clearance import Clearance
from ...grasping.collision.spatial_hash import SpatialHash, gather, scratch
from ...grasping.jaws import Jaws
from .hypotheses import ROLL_STEP, Hypotheses

STANDOFF = 0.001  # m back from the first contact; the table has a margin of its own
PALM_STANDOFF = 0.004  # m between the palm and the top of the part
LEAST_GRIP = 0.003  # m that the finger tips must get below that top
BIN = 0.001  # m along the closing direction
SHIFT = 7  # bins that the hand may move sideways: a little over half a cell
PLAY, OUTER_PLAY, MOST_PLAY = 2, 5, 24  # bins: the least beside a finger, and the most that helps out and in
ROLLS = ROLL_STEP * np.array([0, -0.25, 0.25, -0.5, 0.5])


def approach(hypotheses: Hypotheses, clearance: Clearance) -> tuple[np.ndarray, np.ndarray]:
    """The poses at which the hands stop, and for each the depth that it grips: 0 where it grips nothing.

    Within half a step of its roll and half a cell of its place, each hand takes the way that leaves its
    fingers the most room, as a grid of 1 cm is too coarse for an object that nearly fills the opening.
    """
    poses = hypotheses.poses.copy()
    depths = _thread(clearance.obstacles, poses, hypotheses.widths, Jaws.of(clearance.hand))
    for width in np.unique(hypotheses.widths):
        alike = np.flatnonzero((hypotheses.widths == width) & (depths >= LEAST_GRIP))
        depths[alike] = np.minimum(depths[alike], clearance.room_ahead(poses[alike], width)) - STANDOFF
    poses[:, :3, 3] += depths[:, None] * poses[:, :3, 2]
    gripping = (depths >= LEAST_GRIP) & ~clearance.jaws_unseen(poses, hypotheses.widths)
    return poses, np.where(gripping, depths, 0)


@njit(cache=True, nogil=True)
def _thread(obstacles: SpatialHash, poses: np.ndarray, widths: np.ndarray, jaws: Jaws) -> np.ndarray:
    """Roll and shift each pose in place, and return how far its fingers can then advance."""
    local, indices = scratch(obstacles)
    depths, longest = np.zeros(len(poses)), jaws.length - PALM_STANDOFF
    thickness, half = int(jaws.thickness / BIN + 0.5), jaws.breadth / 2 + 2 * BIN
    for i in range(len(poses)):
        T, inner = poses[i], int(widths[i] / 2 / BIN)
        middle = inner + thickness + SHIFT + OUTER_PLAY
        x, y = half + middle * BIN * ROLLS[-1], (middle + 2) * BIN
        count = gather(obstacles, T, (-x, -y, -2 * jaws.length), (x, y, longest), local, indices)
        free = np.empty(2 * middle)  # how far a finger could advance at each bin
        best, best_roll, best_shift = -np.inf, 0.0, 0
        for roll in ROLLS:
            cos, sin = np.cos(roll), np.sin(roll)
            free[:] = longest
            for n in range(count):
                k = (cos * local[n, 1] - sin * local[n, 0]) / BIN + middle
                if abs(cos * local[n, 0] + sin * local[n, 1]) < half and 0 <= k < len(free):
                    free[int(k)] = min(free[int(k)], local[n, 2])
            for shift in range(-SHIFT, SHIFT + 1):
                room, depth = _room(free, middle + shift, inner, thickness)
                room -= 2e-5 * abs(shift) + 2e-3 * abs(roll)  # where it makes no difference, stay
                if room > best:
                    best, best_roll, best_shift, depths[i] = room, roll, shift, depth
        cos, sin = np.cos(best_roll), np.sin(best_roll)
        for k in range(3):
            T[k, 0], T[k, 1] = cos * T[k, 0] + sin * T[k, 1], cos * T[k, 1] - sin * T[k, 0]
            T[k, 3] += best_shift * BIN * T[k, 1]
    return depths


@njit(cache=True, nogil=True)
def _room(free: np.ndarray, middle: int, inner: int, thickness: int) -> tuple[float, float]:
    """The depth that ever thicker fingers reach, summed with falling weight; and the depth at `PLAY`."""
    reach, room, depth = np.inf, 0.0, 0.0
    for k in range(inner, inner + thickness):
        reach = min(reach, free[middle + k], free[middle - 1 - k])
    for play in range(1, min(MOST_PLAY, inner) + 1):
        for k in (inner - play, inner + thickness - 1 + min(play, OUTER_PLAY)):
            reach = min(reach, free[middle + k], free[middle - 1 - k])
        if play == PLAY:
            depth = reach
        if play >= PLAY:
            room += max(reach, 0.0) / play
    return room, depth
