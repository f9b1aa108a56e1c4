"""The plane that the objects stand on, which is often not the largest."""

from dataclasses import dataclass, replace

import numpy as np

from ...common.poses import unit
from ..cloud import Cloud
from ..depth import DepthImage
from ..geometry.planes import Patch, find_planes, grow_patch, subsample
from .shelf import Shelf, find_shelf

LARGEST_OBJECT = 0.5  # m: a wider plane is furniture or a wall
WALL_RUNS_ON = 0.3  # m past the piece of it that was found
_LARGEST_FACE = 0.75  # m: a wider plane is no object's, even in the middle of a table
_LOWEST_WALL = 0.02  # m over the table
_SMALLEST_TABLE = 0.12  # m
_LEVEL = np.cos(np.radians(20))  # between a table's normal and the known up
_PARALLEL = np.cos(np.radians(4))  # between two levels
_STEP = 0.3  # m: a plane further under the table is the room's floor
_BLIND_BORDER = 0.12  # of an image's side, in which a camera may measure nothing
_SAMPLE = 3000
_EDGE, _CUT = 0.025, 0.02  # of the cloud's span that are its edge; of a surface's points there, if it is cut
_NOISE, _RANGE_NOISE, _MOST_NOISE = 0.002, 0.0025, 0.015  # m, m for each m² of range, and m in all
_STANDING = 0.008  # m over a plane, from which a point stands on it
_THINNEST = 0.012  # m between a table and the top of an object
_OFF_PLANE = 0.015  # m from a plane, beyond which a surface is another one
_NEAR = 0.03  # m from a plane, or from its outline
_OVER_BOTTOM = (0.011, 0.003)  # m: the height and half thickness of a slice that is sparse over a true table
_BENEATH = 0.2  # m under a plane, within which a table has little
_FEW = 0.02  # of the points: too few to go by
_LOW = 0.07  # m over a plane at which a point counts 37% as standing on it
_BARE = 0.003  # what a point of the plane itself counts, against one that stands on it


class Frame:
    """The edges of a camera's image, each where the cloud ends. A side that the cloud keeps off has none."""

    def __init__(self, view: DepthImage, points: np.ndarray) -> None:
        self._view = view
        lens, slopes = view.intrinsics, self._slopes(points)
        low, high = slopes.min(axis=1), slopes.max(axis=1)
        first = -np.array([lens.cx / lens.fx, lens.cy / lens.fy])
        span = np.array([lens.width / lens.fx, lens.height / lens.fy])
        margin = _EDGE * (high - low)
        self._low = np.where(low < first + _BLIND_BORDER * span, low + margin, -np.inf)[:, None]
        self._high = np.where(high > first + (1 - _BLIND_BORDER) * span, high - margin, np.inf)[:, None]

    def cuts(self, points: np.ndarray) -> bool:
        """Whether a surface runs up to its edge."""
        slopes = self._slopes(points)
        return bool(np.mean(((slopes < self._low) | (slopes > self._high)).any(axis=0)) > _CUT)

    def _slopes(self, points: np.ndarray) -> np.ndarray:
        local = self._view.T_world_camera[:3, :3].T @ (points - self._view.viewpoint).T
        return local[:2] / np.maximum(local[2], 1e-3)


@dataclass(frozen=True, eq=False)
class Support:
    """The table, and the other large planes, which are no objects either."""

    table: Patch | None = None
    walls: tuple[Patch, ...] = ()
    frame: Frame | None = None
    levels: tuple[Patch, ...] = ()  # other tables, a step higher or lower, on which things may stand too
    shelf: Shelf | None = None  # if the table is a shelf's floor

    def surfaces(self) -> list[Patch]:
        """The table and the other levels, lowest first."""
        if (table := self.table) is None:
            return []
        if not self.levels:
            return [table]
        return sorted([table, *self.levels], key=lambda each: table.plane.height(each.points).mean())


def tolerance_at(points: np.ndarray, eye: np.ndarray) -> np.ndarray:
    """How far a measured point may be from its surface, m: the error grows with range squared."""
    offsets = points - eye
    return np.minimum(_NOISE + _RANGE_NOISE * np.einsum("ij,ij->i", offsets, offsets), _MOST_NOISE)


def find_support(points: np.ndarray, cloud: Cloud) -> Support:
    """`points` are a sample of `cloud` as dense as the camera gave it, so that near things count more."""
    if not len(points):
        return Support()
    sample, eye = subsample(points, _SAMPLE), cloud.viewpoint
    patches, tolerance = _largest_planes(sample, eye)
    frame = Frame(cloud.views[0], sample)
    if shelf := find_shelf(patches, sample, tolerance, cloud):
        return Support(shelf.floor, (shelf.back, *shelf.sides), frame, shelf=shelf)
    large = [patch for patch in patches if _is_large(patch, sample, frame)]
    loose = np.ones(len(sample), bool)
    for patch in large:
        loose &= np.abs(patch.plane.height(sample)) > 2 * tolerance
    patches = [patch for patch in patches if cloud.up is None or patch.plane.normal @ cloud.up > _LEVEL]
    patches += _underlying(patches, sample, tolerance, eye)
    patches = [patch for patch in patches if not any(_stands_on(patch, other) for other in patches)]
    merits = [_merit(patch, sample, loose, cloud, frame) for patch in patches]
    remnant = not any(merits)  # then a table is found among all the points, and not in the sample
    if remnant and cloud.up is not None:
        patches = _lowest(cloud.up, points, eye)
        merits = [_merit(patch, sample, loose, cloud, frame) for patch in patches]
    if not any(merits):
        return Support(None, tuple(patch for patch in large if patch.extents[1] > LARGEST_OBJECT), frame)
    table = patches[int(np.argmax(merits))]
    others = [patch for patch in large if np.median(np.abs(table.plane.height(patch.points))) > _OFF_PLANE]
    whole = table if remnant else replace(table, points=sample[table.members])
    walls = tuple(patch for patch in others if _is_wall(patch, whole))
    levels = tuple(patch for patch in others if _is_level(patch, whole))
    return Support(_refit(table, points, walls, eye), walls, frame, levels)


def is_shelf(points: np.ndarray, cloud: Cloud) -> bool:
    """Whether `find_support` would take these points for a shelf's."""
    sample = subsample(points, _SAMPLE)
    patches, tolerance = _largest_planes(sample, cloud.viewpoint)
    return find_shelf(patches, sample, tolerance, cloud) is not None


def _largest_planes(sample: np.ndarray, eye: np.ndarray) -> tuple[list[Patch], np.ndarray]:
    """And each point's tolerance."""
    tolerance = tolerance_at(sample, eye)
    return [patch.bulk() for patch in find_planes(sample, tolerance, eye)], tolerance


def _refit(table: Patch, points: np.ndarray, walls: tuple[Patch, ...], eye: np.ndarray) -> Patch:
    """To all the points, but for the feet of walls. A wider first pass takes in pieces far off."""
    points = points.compress(np.abs(table.plane.height(points)) < _NEAR, 0)
    tolerance = tolerance_at(points, eye)
    for wall in walls:
        tolerance[(np.abs(wall.plane.height(points)) < 2 * tolerance) & (wall.beyond(points) < _NEAR)] = 0
    return grow_patch(table.plane, points, tolerance, eye, slack=2) or table


def _underlying(
    patches: list[Patch], sample: np.ndarray, tolerance: np.ndarray, eye: np.ndarray
) -> list[Patch]:
    """Tables that show only in the gaps of clutter: the lowest layer under planes that may be its tops."""
    found: list[Patch] = []
    tried: list[np.ndarray] = []
    for patch in patches:
        normal, heights = patch.plane.normal, patch.plane.height(sample)
        under = np.flatnonzero((heights < -2 * tolerance) & (heights > -_STEP))
        if len(under) < _FEW * len(sample) or any(normal @ other > _LEVEL for other in tried):
            continue
        tried.append(normal)
        under = under[np.argsort(heights[under])[: len(sample) // 8]]
        for layer in find_planes(sample[under], tolerance[under], eye, most=1):
            whole = grow_patch(layer.plane, sample, tolerance, eye, slack=2)
            if whole and whole.plane.normal @ normal > _LEVEL and _is_bottom(whole, sample):
                found.append(whole)
    return found


def _is_bottom(patch: Patch, sample: np.ndarray) -> bool:
    """Whether it is a surface with nothing under it. A cut through things is as dense just over it."""
    heights, count = patch.plane.height(sample), len(patch.points)
    under = np.sum((heights < -_THINNEST) & (heights > -_STEP))
    return bool(under < 0.1 * count and _in_slice(heights, *_OVER_BOTTOM) < 0.5 * count)


def _in_slice(heights: np.ndarray, middle: float, half: float) -> int:
    return int(np.count_nonzero(np.abs(heights - middle) < half))


def _stands_on(patch: Patch, other: Patch) -> bool:
    """Whether it is the top of an object on the other."""
    if patch.extents[1] > LARGEST_OBJECT or patch.plane.normal @ other.plane.normal < _LEVEL:
        return False
    centre = patch.points.mean(axis=0, keepdims=True)
    return bool(_THINNEST < other.plane.height(centre)[0] < _STEP and other.beyond(centre)[0] < 0)


def _is_large(patch: Patch, sample: np.ndarray, frame: Frame) -> bool:
    """Wide, or fairly wide and running out of the picture; and one surface, not a cut through several."""
    if patch.extents[1] < (LARGEST_OBJECT / 2 if frame.cuts(patch.points) else LARGEST_OBJECT):
        return False
    close = sample.compress(np.abs(patch.plane.height(sample)) < _NEAR, 0)
    return bool(np.sum(patch.beyond(close) < 0) < 2 * patch.members.sum())


def _is_wall(patch: Patch, table: Patch) -> bool:
    """Whether a large plane bounds the table. Behind the face of an object, the table goes on."""
    if patch.plane.normal @ table.plane.normal > _LEVEL:
        return False
    if np.quantile(table.plane.height(patch.points), 0.95) < _LOWEST_WALL:
        return False  # the table's own edge, or what is under it
    behind = table.points[patch.plane.height(table.points) < -_NEAR]
    goes_on = np.sum(patch.beyond(behind) < WALL_RUNS_ON) > _FEW * len(table.points)
    return patch.extents[1] > _LARGEST_FACE or not goes_on


def _is_level(patch: Patch, table: Patch) -> bool:
    """Whether a large plane is a second table, and not the top of something on the first."""
    height = np.median(table.plane.height(patch.points))
    if patch.plane.normal @ table.plane.normal < _PARALLEL or not -_STEP < height < LARGEST_OBJECT:
        return False
    beside = np.median(table.beyond(patch.points)) > 0
    return bool(height < 0 or patch.extents[1] > (LARGEST_OBJECT if beside else _LARGEST_FACE))


def _merit(patch: Patch, sample: np.ndarray, loose: np.ndarray, cloud: Cloud, frame: Frame) -> float:
    """Mostly how much stands on it, the lower the better. Zero if it can only be the face of an object."""
    heights, beyond = patch.plane.height(sample), patch.beyond(sample)
    over = heights[loose & (heights > _STANDING) & (beyond < 0)]
    standing = np.exp(-over / _LOW).sum()
    beneath = np.sum((heights < -_OFF_PLANE) & (heights > -_BENEATH) & (beyond < _NEAR))
    (narrowest, widest), count = patch.extents, patch.members.sum()
    if narrowest < _SMALLEST_TABLE or beneath > (0.5 if widest > LARGEST_OBJECT else 0.1) * count:
        return 0.0
    if widest < LARGEST_OBJECT and standing < 10 and count < 0.9 * len(sample):
        return 0.0
    aslant = patch.plane.normal @ unit(cloud.viewpoint - patch.points.mean(axis=0)) < 0.7
    distance = float(np.linalg.norm(patch.points.mean(axis=0) - cloud.viewpoint))
    merit = standing + _BARE * count / max(distance, 1) ** 4  # of two bare planes, the far one is the room's
    if aslant and len(over) > 50 and np.sum(over < _NEAR) < 0.01 * len(over):
        # The sides of things would show, yet none comes down to it: unless it does so out of the picture.
        merit *= 0.1 * frame.cuts(sample[loose & (heights > _STANDING)])
    if cloud.up is None:
        # Cameras are mostly upright: a table's normal points up their image, and a wall's down or across.
        merit *= 1 + 0.6 * np.tanh(-3 * patch.plane.normal @ cloud.views[0].T_world_camera[:3, 1])
    return float(merit)


def _lowest(up: np.ndarray, points: np.ndarray, eye: np.ndarray) -> list[Patch]:
    """What is left of a table that was mostly cut away, or is mostly covered."""
    if len(points) < _SAMPLE / 10:
        return []
    levels = points @ up
    low = points[levels < np.quantile(levels, 0.002) + _OFF_PLANE]
    # The feet of objects, cut off level, lie in a plane too. But just over them the cloud is as dense.
    return [
        patch
        for patch in find_planes(low, np.full(len(low), _NOISE), eye, most=1)
        if patch.plane.normal @ up > _LEVEL
        and _in_slice(patch.plane.height(points), _STANDING, _NOISE) < 0.5 * len(patch.points)
    ]
