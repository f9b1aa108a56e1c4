"""Roll and shift a hand of fixed opening a little, to where its fingers have the most room."""

import numpy as np
from numba import njit

from ..collision.jaws import BIN, finger_depths, roll_by, slide
from ..collision.spatial_hash import SpatialHash, gather, scratch
from ..jaws import Jaws

SHIFT = 7  # bins that the hand may move sideways
PLAY, OUTER_PLAY, MOST_PLAY = 2, 5, 24  # bins: the least beside a finger, and the most that helps out and in
SHIFT_COST, ROLL_COST = 2e-5, 2e-3  # m of room for a bin and a radian: where it makes no difference, stay


@njit(cache=True, nogil=True)
def roll_free(
    obstacles: SpatialHash,
    poses: np.ndarray,
    widths: np.ndarray,
    jaws: Jaws,
    rolls: np.ndarray,
    longest: float,
) -> np.ndarray:
    """Roll and shift each pose in place, and return how far its fingers can then advance, up to `longest`."""
    local, indices = scratch(obstacles)
    depths = np.zeros(len(poses))
    thickness, half = int(jaws.thickness / BIN + 0.5), jaws.breadth / 2 + 2 * BIN
    for i in range(len(poses)):
        T, inner = poses[i], int(widths[i] / 2 / BIN)
        middle = inner + thickness + SHIFT + OUTER_PLAY
        x, y = half + middle * BIN * rolls.max(), (middle + 2) * BIN
        count = gather(obstacles, T, (-x, -y, -2 * jaws.length), (x, y, longest), local, indices)
        free = np.empty(2 * middle)  # how far a finger could advance at each bin
        best, best_roll, best_shift = -np.inf, 0.0, 0
        for roll in rolls:
            finger_depths(local[:count], roll, half, longest, free, middle)
            for shift in range(-SHIFT, SHIFT + 1):
                room, depth = _room(free, middle + shift, inner, thickness)
                room -= SHIFT_COST * abs(shift) + ROLL_COST * abs(roll)
                if room > best:
                    best, best_roll, best_shift, depths[i] = room, roll, shift, depth
        roll_by(T, best_roll)
        slide(T, 1, best_shift * BIN)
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
