"""The pose of an object of which there is no mesh: that of the smallest upright box round it."""

import numpy as np
from scipy.spatial import KDTree

from ...common.poses import UP, frame_along, inverse, pose, transform, unit
from ..scene import SPACING
from .footprint import SAME_LENGTH, Footprint, depth_inside
from .models import Shape
from .outline import STEEP, along, fit_outline
from .symmetry import ROUND, spun
from .workpiece import Located, Workpiece

LEVEL = 0.004  # m under its top, within which a point is of that top
FLAT_TOP = 0.75  # of the footprint, that the top of a box or a standing can covers
LEVEL_NORMAL = np.cos(np.radians(15))
TERRACED = 0.36  # the share of a top that is so level: a can on its side has a quarter
INSET = 0.002  # m within an outline, from where a seen point is not of its walls
NEAREST = 8  # points, of which the highest ends a wall
SMALLEST_CAP, CAP_HEIGHT = 0.012, 0.01  # m
NARROW = 0.8  # of the body's width: a narrower top is a cap, though it be too small to look round
CENTRED = 0.006  # m
OUT_OF_ROUND = 0.0009  # m, as a standard deviation
HIDDEN = 0.3  # of its length, by which an unseen far side can shift the middle of a footprint
END = 0.2  # of its length
TALL_ENOUGH = 0.005  # m by which an upright object's height may fall short of its length
FEWEST_POINTS = 10


def locate_unknown(seen: Shape, floor: float, upright: bool, alone: bool = True) -> Located:
    """Its own x is along its footprint. Its z is up, or for `upright` along its longest side, broad end down.

    One that is not `alone` may lean on a neighbour, unless its top is level.
    """
    top, face = top_face(seen.points)
    mirrored, height = _about_cap(seen, top), max(top - floor, LEVEL)
    rough, fitted = _rough(mirrored), fit_outline(mirrored)
    footprint = fitted or rough
    T_world_object = footprint.frame(floor)
    local = mirrored.moved(inverse(T_world_object))
    outline = (footprint.outline - footprint.centre) @ T_world_object[:2, :2]
    flat = face is not None and face.area > FLAT_TOP * rough.area
    whole = flat or (fitted is not None and (not fitted.rectangular or _is_terraced(seen)))
    corners = np.array([(x, y, z) for z in (0, height) for x, y in outline])
    shape = _walled(local, outline) if whole else local
    folds = ROUND if footprint.round else 4 if footprint.square else 2
    T_lying_standing, turns = np.eye(4), spun(folds)
    if upright and not (whole and footprint.round) and (end := _end(local.points, footprint, height, flat)):
        T_lying_standing, turns, folds = end
    T = inverse(T_lying_standing)
    piece = Workpiece(shape.moved(T), transform(T, corners), whole, assumed=(turns, folds))
    return Located(piece, T_world_object @ T_lying_standing, seen, alone or flat)


def top_face(points: np.ndarray) -> tuple[float, Footprint | None]:
    """The height of an object's top, and the level face there, if it has one."""
    face = points[points[:, 2] > np.quantile(points[:, 2], 0.97) - LEVEL]
    return float(np.median(face[:, 2])), Footprint.of(face) if len(face) >= FEWEST_POINTS else None


def _about_cap(seen: Shape, top: float) -> Shape:
    """The far side of a standing bottle, which its cap hides, is taken to mirror the near one about that."""
    head, body = seen.select(seen.points[:, 2] > top - CAP_HEIGHT), Footprint.of(seen.points)
    if len(head) < FEWEST_POINTS or not (cap := fit_outline(head) or Footprint.of(head.points)).square:
        return seen
    offset, away = cap.centre - body.centre, -unit(seen.normals[:, :2].mean(axis=0))
    explained = np.clip(offset @ away, 0, HIDDEN * body.size[0]) * away
    is_cap = cap.round or SMALLEST_CAP < cap.size[1] < NARROW * body.size[1]
    if not is_cap or np.linalg.norm(offset - explained) > CENTRED:
        return seen
    centred = seen.moved(pose(position=(*-cap.centre, 0)))
    turns = pose(position=(*cap.centre, 0)) @ spun(4 if _is_revolved(centred) else 2)
    return _joined(*(centred.moved(T) for T in turns))


def _is_revolved(seen: Shape) -> bool:
    """Whether its sides are, at each height, equally far from the z axis all round."""
    sides = seen.points[abs(seen.normals[:, 2]) < STEEP]
    radii, level = np.hypot(*sides[:, :2].T), np.unique(sides[:, 2] // SPACING, return_inverse=True)[1]
    spread = radii - (np.bincount(level, radii) / np.bincount(level))[level]
    return len(sides) < FEWEST_POINTS or bool(spread.std() < OUT_OF_ROUND)


def _rough(seen: Shape) -> Footprint:
    footprint = Footprint.of(seen.points)
    return (
        footprint
        if footprint.rectangular or footprint.square
        else Footprint.of(footprint.outline, footprint.principal_yaw)
    )


def _is_terraced(seen: Shape) -> bool:
    """Whether it is mostly level from above, as a can on its side is not."""
    upward = seen.normals[seen.normals[:, 2] > STEEP, 2]
    return bool((upward > LEVEL_NORMAL).sum() > TERRACED * len(upward))


def _walled(seen: Shape, outline: np.ndarray) -> Shape:
    """The top as it was seen, on upright walls and a flat underside."""
    feet = along(outline, SPACING)
    outward = unit(np.roll(feet, -1, axis=0) - np.roll(feet, 1, axis=0))[:, ::-1] * (1, -1)
    tops = seen.points[KDTree(seen.points[:, :2]).query(feet - INSET * outward, NEAREST)[1], 2].max(axis=1)
    foot, row = np.nonzero(SPACING * np.arange(0.5, tops.max() / SPACING + 1) < tops[:, None])
    walls = Shape(
        np.column_stack([feet[foot], SPACING * (row + 0.5)]), np.pad(outward[foot], ((0, 0), (0, 1)))
    )
    (left, front), (right, back) = outline.min(axis=0), outline.max(axis=0)
    grid = np.mgrid[left:right:SPACING, front:back:SPACING, :1].reshape(3, -1).T
    grid = grid[depth_inside(outline, grid) > 0]
    top = seen.select((depth_inside(outline, seen.points) > INSET) | (seen.normals[:, 2] > LEVEL_NORMAL))
    return _joined(top, walls, Shape(grid, np.broadcast_to(-UP, grid.shape)))


def _joined(*shapes: Shape) -> Shape:
    return Shape(np.vstack([each.points for each in shapes]), np.vstack([each.normals for each in shapes]))


def _end(
    points: np.ndarray, footprint: Footprint, height: float, flat: bool
) -> tuple[np.ndarray, np.ndarray, int] | None:
    """Of an object that lies: the frame at the end to stand it on, and its symmetry there."""
    length, width = footprint.size
    if not flat and footprint.rectangular and abs(height - length) < TALL_ENOUGH:  # a squat can, on its side
        T = pose(frame_along(np.array([0.0, 1, 0])), (0, -width / 2, height / 2))
        return T, _either_way(ROUND, width), ROUND
    if height > length - TALL_ENOUGH:
        return None
    ends = [points[side * points[:, 0] > (0.5 - END) * length] for side in (-1, 1)]
    first, last = (np.ptp(end[:, 1]) if len(end) else 0.0 for end in ends)
    z = np.array([1.0 if first >= last else -1.0, 0, 0])
    x = np.array([0.0, 1, 0] if width >= height else [0.0, 0, 1])
    T = pose(np.column_stack([x, np.cross(z, x), z]), (-z[0] * length / 2, 0, height / 2))
    folds = 4 if abs(width - height) < SAME_LENGTH else 2
    return T, _either_way(folds, length) if abs(first - last) < SAME_LENGTH else spun(folds), folds


def _either_way(folds: int, height: float) -> np.ndarray:
    """Turns about z, and those upside down."""
    return np.concatenate([spun(folds), spun(folds) @ pose(np.diag([1.0, -1, -1]), (0, 0, height))])
