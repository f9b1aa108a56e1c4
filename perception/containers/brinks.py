"""Straight, level edges from which the ground drops away to one side: each may be the top of a wall."""

from dataclasses import dataclass

import numpy as np

from .axes import CELL, highest_before

STRIP = 0.02  # m along a wall that count as seen or not as one, if 64 of them span the cloud
LEAST = 0.1  # m of a line
PROUD, DROP = (
    0.012,
    0.025,
)  # m that a brink is above all that is just inside it, and above something further in
JUST_INSIDE, FURTHER_IN, OUTSIDE = (3, 5), (3, 25), (-14, -5)  # cells
BEYOND, CLEAR = (-6, -2), 0.07  # cells past a face in which all is that many m lower, if it ends in the air
MOST = 5  # lines for each side


@dataclass(frozen=True, eq=False)
class Brinks:
    """The lines that may be one of the four walls."""

    offsets: np.ndarray  # L: m along the axis across them
    tops: np.ndarray  # L: m
    strips: np.ndarray  # S: m along them, of the middle of each strip
    level: np.ndarray  # L × S: where a line shows at that height
    faced: np.ndarray  # L × S: where a face ends in the air at that height or lower, as at the picture's edge

    @property
    def seen(self) -> np.ndarray:
        return self.level | self.faced


class HeightMap:
    """The highest point over each cell. +z is up."""

    def __init__(self, points: np.ndarray, normals: np.ndarray) -> None:
        self._origin = np.array([points[:, axis].min() for axis in range(3)])
        self._cells = ((points[:, :2] - self._origin[:2]) / CELL).astype(int).T
        self._normals = normals
        self._top = np.full(self._cells.max(axis=1) + 1, -np.inf, np.float32)
        heights = (points[:, 2] - self._origin[2]).astype(np.float32)
        np.maximum.at(self._top.ravel(), np.ravel_multi_index(self._cells, self._top.shape), heights)
        self._flats = np.zeros(self._top.shape, bool)
        self._flats[*self._cells[:, (normals[:, 2] > 0.97) & (heights == self._top[*self._cells])]] = True

    def brinks(self, axis: int, end: int) -> Brinks:
        """Of the wall at the low (0) or high (1) `end` of an axis."""
        sign = 2 * end - 1
        faces = np.zeros(self._top.shape, bool)
        facing = (sign * self._normals[:, axis] < -0.6) & (np.abs(self._normals[:, 1 - axis]) < 0.55)
        faces[*self._cells[:, facing]] = True
        # From here on, the first index runs outwards and the second along the wall.
        top, faces, flats = (np.moveaxis(grid, axis, 0)[::sign] for grid in (self._top, faces, self._flats))
        lowest = -highest_before(np.where(top > -np.inf, -top, -np.inf), *FURTHER_IN)
        brink = (top > highest_before(top, *JUST_INSIDE) + PROUD) & (top > lowest + DROP)
        # In a basket that is heaped over its rim, the ground drops away on the outside only.
        outside, pairs = highest_before(top, *OUTSIDE), highest_before(top, 0, 1)  # one empty cell is no gap
        narrow = (highest_before(top, 1, 4) > top + PROUD) | (-highest_before(-pairs, 1, 4) < top - PROUD)
        brink |= narrow & (top > outside + DROP) & ((outside > -np.inf) | flats)
        brink &= top > highest_before(top, -2, -1) - 0.8 * CELL
        out, along = np.nonzero(brink)
        width = max(round(STRIP / CELL), -(-top.shape[1] // 64))
        bits, layer = np.uint64(1) << (along // width).astype(np.uint64), (top[brink] / CELL).astype(int)
        cut = (_widened(faces, 1, 0) & (top > highest_before(top, *BEYOND) + CLEAR))[brink]

        level, cuts = np.zeros((2, top.shape[0], layer.max(initial=0) + 2), np.uint64)
        np.bitwise_or.at(level, (out, layer), bits)
        np.bitwise_or.at(cuts, (out[cut], layer[cut]), bits[cut])
        exact = np.bitwise_count(level)
        level[:, 1:] |= level[:, :-1]
        level, cuts = _widened(level, 1, 1), _widened(np.bitwise_or.accumulate(cuts, axis=1), 3, 1)
        seen = level | cuts
        votes = np.bitwise_count(seen) + 0.5 * np.bitwise_count(level) + 0.05 * exact
        peaks, layers = _peaks(
            np.where(np.bitwise_count(seen) >= LEAST / (width * CELL), votes, 0), level > 0
        )

        strips = np.arange(-(-top.shape[1] // width))
        rows = peaks if end else top.shape[0] - 1 - peaks
        return Brinks(
            self._origin[axis] + (rows + 0.5) * CELL,
            self._origin[2] + (layers + 0.25) * CELL,
            self._origin[1 - axis] + (strips + 0.5) * width * CELL,
            *(each[peaks, layers, None] >> strips.astype(np.uint64) & 1 > 0 for each in (level, cuts)),
        )


def _peaks(votes: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    """The rows and the layers of the best few, no two of which are one wall."""
    votes = votes * allowed
    peaks: list[tuple[np.intp, np.intp]] = []
    while len(peaks) < MOST and votes.any():
        row, layer = np.unravel_index(votes.argmax(), votes.shape)
        votes[max(row - 3, 0) : row + 4, max(layer - 4, 0) : layer + 5] = 0
        votes[max(row - 1, 0) : row + 2] = 0
        peaks.append((row, layer))
    return np.array(peaks, int).reshape(-1, 2).T


def _widened(bits: np.ndarray, before: int, after: int) -> np.ndarray:
    """Each row, with that many of the rows before and after it."""
    wide = bits.copy()
    for step in range(1, before + 1):
        wide[step:] |= bits[:-step]
    for step in range(1, after + 1):
        wide[:-step] |= bits[step:]
    return wide
