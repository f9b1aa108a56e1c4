"""Which mesh an object is and how it lies, to a millimetre, where it rests in one of its stable poses."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from scipy.spatial.transform import Rotation

from ...common.poses import UP, inverse, pose, transform
from .footprint import Footprint, yawed
from .lookalikes import is_ambiguous, likeliest
from .matching import MOST_CONFLICT, FreeSpace
from .models import Shape
from .registration import agreement, align
from .workpiece import SAME_REST, Located, Workpiece

YAWS = np.radians(np.arange(0, 360, 15))
LOWER, HIGHER = 0.008, 0.025  # m by which its top may be under or over that of a stable pose, as it leans
LONGER, SHORTER = 0.012, 0.6  # m by which its footprint may exceed the mesh's, and the share that must show
PER_REST, MOST_STARTS = 4, 20
RUNNERS_UP = 0.0015  # m of mean distance by which a start may be worse than the best
LEAST_AGREEMENT = 0.8
CONFLICT_COST = 3.0
EXPECTED_BONUS = 0.01  # of the agreement: what looks the same is as it was put down
CLOSE_CALL = 0.05  # of the agreement, within which a finer measure tells two meshes apart
UNSURE_TILT = np.cos(np.radians(13))  # by which the tilt of a fruit may be mismeasured
ON_FLOOR = 0.003  # m


def locate_resting(
    seen: Shape,
    pieces: Sequence[Workpiece],
    floor: float,
    free_space: FreeSpace,
    expected: Located | None = None,
) -> Located | None:
    """The piece and pose that best explain what is `seen` over a level `floor`, if any does."""
    starts = sorted(_starts(seen, pieces, floor), key=lambda start: start[0])[:MOST_STARTS]
    tried: dict[Workpiece, list[np.ndarray]] = {}
    if expected is not None:
        tried[expected.piece] = [inverse(expected.T_world_object)]
    for gap, piece, T in starts:
        if gap < starts[0][0] + RUNNERS_UP:
            tried.setdefault(piece, []).append(T)
    matches, sample = [], seen.sample(500)
    for piece, poses in tried.items():
        found = align(piece.shape, seen.sample(80), np.array(poses))
        fits = agreement(piece.shape, sample, found)
        conflicts = free_space.conflict(
            np.array([transform(inverse(T), piece.shape.coarse.points) for T in found])
        )
        merits = np.where(
            (fits >= LEAST_AGREEMENT) & (conflicts <= MOST_CONFLICT),
            fits - CONFLICT_COST * conflicts,
            -np.inf,
        )
        merits[0] += EXPECTED_BONUS * (expected is not None and piece is expected.piece)
        if np.isfinite(merits.max()):
            matches.append((merits.max(), piece, found[merits.argmax()]))
    if not matches:
        return None
    most, piece, T = max(matches, key=lambda match: match[0])
    rivals = [(rival, T) for merit, rival, T in matches if merit > most - CLOSE_CALL]
    if any(is_ambiguous(rival) for rival, _ in rivals):
        _, T, piece = min(
            ((*likeliest(rival, seen, T), rival) for rival, T in rivals), key=lambda fit: fit[0]
        )
    T_world_object = inverse(align(piece.shape, sample, T[None])[0])
    return Located(piece, _levelled(piece, T_world_object, sample, floor), seen)


def _starts(
    seen: Shape, pieces: Sequence[Workpiece], floor: float
) -> Iterator[tuple[float, Workpiece, np.ndarray]]:
    """Rough ``T_object_world`` of the stable poses that are of the right size, with their mean distances."""
    footprint, top, probes = Footprint.of(seen.points), seen.points[:, 2].max(), seen.sample(40).points
    for piece in pieces:
        for T_rest_object, size in _rests(piece):
            fits = (footprint.size < size[:2] + LONGER) & (footprint.size > SHORTER * size[:2])
            if fits.all() and -LOWER < top - floor - size[2] < HIGHER:
                at = footprint.frame(top - size[2])
                poses = np.linalg.inv([at @ pose(yawed(yaw)) @ T_rest_object for yaw in YAWS])
                gaps = piece.shape.tree.query([transform(T, probes) for T in poses])[0].mean(axis=1)
                dips = np.flatnonzero((gaps <= np.roll(gaps, 1)) & (gaps <= np.roll(gaps, -1)))
                yield from ((gaps[i], piece, poses[i]) for i in dips[gaps[dips].argsort()][:PER_REST])


@lru_cache(maxsize=256)
def _rests(piece: Workpiece) -> list[tuple[np.ndarray, np.ndarray]]:
    """Each stable pose in its footprint's frame, with its length, width and height."""
    found = []
    for up in piece.rests:
        corners = transform(T := piece.resting(up), piece.corners)
        footprint = Footprint.of(corners)
        found.append((inverse(footprint.frame(0)) @ T, np.append(footprint.size, corners[:, 2].max())))
    return found


def _levelled(piece: Workpiece, T_world_object: np.ndarray, seen: Shape, floor: float) -> np.ndarray:
    """On its nearest stable face, if it is about there: a tilt is measured less well than that is known."""
    up = piece.settled(T_world_object[2, :3], UNSURE_TILT if is_ambiguous(piece) else SAME_REST)
    R = Rotation.align_vectors(UP, T_world_object[:3, :3] @ up)[0].as_matrix()
    middle = seen.points.mean(axis=0)
    level = pose(R, middle - R @ middle) @ T_world_object
    if abs(transform(level, piece.corners)[:, 2].min() - floor) > ON_FLOOR:
        return T_world_object
    return inverse(align(piece.shape, seen, inverse(level)[None], axes="z")[0])
