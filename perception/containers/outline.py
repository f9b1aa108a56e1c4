"""The rectangle that a basket's walls draw, seen from above."""

from dataclasses import dataclass

import numpy as np

from ..basket import SIDES
from .brinks import LEAST, Brinks, HeightMap
from .samples import Samples

SHORTEST, LONGEST = 0.15, 1.25  # m of a side
ENOUGH, NEARLY_ALL = (
    0.3,
    0.75,
)  # of a side's length that must show: of any wall, and of one between two baskets
SAME_RIM = 0.022  # m between the tops of two walls
MISFIT = (-0.07, 0.05)  # m by which two lines may be further apart than a stated side
RUNS_ON = (0.05, 0.15)  # m past a corner, where a wall that ends there no longer shows
NESTED = 0.06  # m from a wall to another that stands around it
UNSEEN = -1  # the index of a line that is none


@dataclass(frozen=True, eq=False)
class Outline:
    """Arrays are 2 × 2, indexed like `SIDES`."""

    rotation: np.ndarray  # its columns are the rectangle's axes, and up
    bounds: np.ndarray  # m along those axes, NaN where no wall was seen
    support: np.ndarray  # m of each wall that were seen
    level: float  # m, the height of the rim
    tops: np.ndarray | None = None  # m, of each wall, where they differ
    rim: np.ndarray | None = None  # m of each wall's support that have a level top
    score: float = 0.0  # m of wall, less what speaks against it


def outlines_along(samples: Samples, rotation: np.ndarray, size: np.ndarray | None) -> list[Outline]:
    """The best few with those axes, of every choice of a line, or of none, for each of the four sides."""
    heights = HeightMap(samples.points @ rotation, samples.normals @ rotation)
    lines = {side: heights.brinks(*side) for side in SIDES}
    if sum(len(each.offsets) > 0 for each in lines.values()) < 2:
        return []
    # Each array has one dimension for each side, whose last index is `UNSEEN`.
    offsets = {side: _choices(lines[side].offsets, side, (2 * side[1] - 1) * np.inf) for side in SIDES}
    tops = {side: _choices(lines[side].tops, side, np.nan) for side in SIDES}
    score, support, rim = np.zeros(()), {}, {}
    for side in SIDES:
        merit, support[side], rim[side] = _judge(samples, rotation, side, lines, offsets, tops)
        score = score + merit
    for axis in (0, 1):
        span = offsets[axis, 1] - offsets[axis, 0]
        fits = (span >= SHORTEST) & (span <= LONGEST)
        if size is not None:
            misfits = span[..., None] - size[:2]
            fits = ((misfits > MISFIT[0]) & (misfits < MISFIT[1])).any(axis=-1)
        score = np.where(fits | np.isinf(span), score, -np.inf)
    score = np.where(sum(np.isfinite(each) for each in offsets.values()) >= 2, score, -np.inf)

    outlines = []
    for flat in np.argsort(-score, axis=None)[:3]:
        choice = np.unravel_index(flat, score.shape)
        if score[choice] > 2 * LEAST:
            bounds, lengths, levels, rims = (
                np.reshape([np.broadcast_to(each[side], score.shape)[choice] for side in SIDES], (2, 2))
                for each in (offsets, support, tops, rim)
            )
            bounds[np.isinf(bounds)] = np.nan
            level = float(np.nanmax(levels))
            outlines.append(Outline(rotation, bounds, lengths, level, levels, rims, float(score[choice])))
    return outlines


def _choices(values: np.ndarray, side: tuple[int, int], unseen: float) -> np.ndarray:
    return np.append(values, unseen).reshape([-1 if each == side else 1 for each in SIDES])


Table = dict[tuple[int, int], np.ndarray]


def _judge(
    samples: Samples,
    rotation: np.ndarray,
    side: tuple[int, int],
    all_lines: dict[tuple[int, int], Brinks],
    offsets: Table,
    tops: Table,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each choice of four sides: the merit of this one, how much of it shows, and how much of its top."""
    (axis, end), lines = side, all_lines[side]
    sign, seen = 2 * end - 1, np.isfinite(offsets[side])
    beside = [(1 - axis, 0), (1 - axis, 1)]
    first, last = (offsets[each] for each in beside)
    support, rim, face = (
        _length(lines, each, side, first, last) for each in (lines.seen, lines.level, lines.faced)
    )
    # Towards an unseen side, a wall is at least as long as it or its opposite shows.
    (own_first, own_last), (its_first, its_last) = (
        _ends(all_lines[axis, e], (axis, e)) for e in (end, 1 - end)
    )
    start = np.where(np.isfinite(first), first, np.minimum(own_first, its_first))
    stop = np.where(np.isfinite(last), last, np.maximum(own_last, its_last))
    absent = _length(lines, _absent(samples, rotation, axis, lines), side, start, stop)
    span = np.where(np.isfinite(last - first), last - first, 0)
    merit = 0.7 * support + 0.3 * rim - 1.5 * absent - 0.2 * np.maximum(span - support, 0)
    possible = support >= np.maximum(LEAST, ENOUGH * span)

    # Where the next wall runs on past this one, it is a part of the heap, unless a second basket begins.
    for other in beside:
        near, far = (offsets[side] + sign * reach for reach in RUNS_ON[::sign])
        past = _length(all_lines[other], all_lines[other].seen, other, near, far)
        runs_on, step = past > 0.6 * np.ptp(RUNS_ON), np.nan_to_num(np.abs(tops[side] - tops[other]))
        divides = (step < SAME_RIM) & (rim > np.maximum(NEARLY_ALL * span, SHORTEST))
        possible = possible & (~runs_on | divides)
        lower = np.nan_to_num(np.maximum(tops[other] - tops[side] - SAME_RIM, 0))
        merit = merit - 0.05 * runs_on - np.minimum(step, 0.1) / 2 - lower * (face < support / 3)

    # A whole rim within the rectangle, or half of one just within, is its true side, not this one.
    lowest = np.fmin(np.fmin(*(tops[each] for each in beside)), tops[axis, 1 - end]) - SAME_RIM
    whole = np.where(
        span > 0, 0.85 * span, np.maximum(rim.max(axis=2 * axis + end, keepdims=True), 0.3) - 0.03
    )
    divided = np.zeros((), bool)
    for line, (offset, top) in enumerate(zip(lines.offsets, lines.tops, strict=True)):
        within = (sign * (offsets[side] - offset) > 0) & (sign * (offset - offsets[axis, 1 - end]) > SHORTEST)
        nested = (np.abs(offsets[side] - offset) < NESTED) & (tops[side] - top > SAME_RIM)
        its, its_rim, its_face = (each.take([line], 2 * axis + end) for each in (support, rim, face))
        wall = within & ((its_face > 0.4 * whole) & (its > 0.8 * whole) | nested & (its > support / 2))
        divided = divided | (top > lowest) & (wall | within & (its_rim > whole))
        merit = merit - wall * (its_face > its / 3) * its
    return np.where((possible | ~seen) & ~divided, np.where(seen, merit, 0), -np.inf), support, rim


def _length(
    lines: Brinks, marked: np.ndarray, side: tuple[int, int], first: np.ndarray, last: np.ndarray
) -> np.ndarray:
    """m of each line's marked strips between two places along it."""
    sums = np.zeros((len(marked) + 1, len(lines.strips) + 1))
    sums[:-1, 1:] = marked.cumsum(axis=1) * np.diff(lines.strips[:2]).sum()
    line = _choices(np.arange(len(marked)), side, UNSEEN)
    return sums[line, np.searchsorted(lines.strips, last)] - sums[line, np.searchsorted(lines.strips, first)]


def _ends(lines: Brinks, side: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
    """Where each line begins and ends, m along it."""
    first, last = (
        lines.strips[lines.seen.argmax(axis=1)],
        lines.strips[-1 - lines.seen[:, ::-1].argmax(axis=1)],
    )
    return _choices(first, side, np.inf), _choices(last, side, -np.inf)


def _absent(samples: Samples, rotation: np.ndarray, axis: int, lines: Brinks) -> np.ndarray:
    """Lines × strips: where a camera saw that there is no wall."""
    probes = np.empty((*lines.seen.shape, 3))
    probes[..., axis], probes[..., 1 - axis] = lines.offsets[:, None], lines.strips
    probes[..., 2] = lines.tops[:, None] - 0.01
    through = samples.seen_through(probes.reshape(-1, 3) @ rotation.T, 0.02).reshape(lines.seen.shape)
    return through & ~lines.seen
