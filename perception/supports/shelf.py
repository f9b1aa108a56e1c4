"""A shelf's compartment, seen from the front. Its back fills the picture, and its floor may not show."""

from dataclasses import dataclass, replace

import numpy as np

from ...common.poses import unit
from ..cloud import Cloud
from ..geometry.planes import Patch, find_planes, subsample
from ..scene import Plane, SceneObject

_FACING = 0.75  # the cosine between the back's normal and the way to the camera
_SQUARE = np.sin(np.radians(7))  # between a side and the back
_UPRIGHT, _TRUE = np.cos(np.radians(18)), np.cos(np.radians(3))  # between a side, or a floor, and its axis
_NARROWEST, _SHALLOWEST = 0.15, 0.15  # m, of a compartment
_PLANES = 12
_CLEARANCE, _BULGE = 0.008, 0.03  # m from a side or the roof, and from the back, that are still that board's
_OVERHANG = 0.1  # m that an object may stand out in front
_FOOT = (0.05, 0.015)  # m that a divider's foot is wide and thick
_LIP = 0.045  # m over the floor, of the top of that foot or of a ledge across the front
_MIRRORED = 0.08  # m: if the back ends further under the sides, that is its reflection in the floor
_SCRAP = 50  # points: fewer, on their own, are a reflection in the boards
_AGAINST = 0.05  # m from a board, within which a thing is against it
_LOW, _OFF_BACK = 0.06, 0.1  # m: a shelf's contents come that near its floor, and mostly keep off its back


@dataclass(frozen=True, eq=False)
class Shelf:
    """Every plane's normal points into the compartment."""

    floor: Patch
    back: Patch
    sides: tuple[Patch, Patch]
    roof: Plane | None

    @property
    def depth(self) -> float:
        """m from the back to the front of the sides."""
        return max(float(np.quantile(self.back.plane.height(side.points), 0.98)) for side in self.sides)

    def holds(self, points: np.ndarray) -> np.ndarray:
        """For each point over the floor, whether it is inside, and no part of a board."""
        out = self.back.plane.height(points)
        inside = (out > _BULGE) & (out < self.depth + _OVERHANG) & (self._from_sides(points) > _CLEARANCE)
        return inside if self.roof is None else inside & (self.roof.height(points) > _CLEARANCE)

    def contents(self, objects: list[SceneObject]) -> list[SceneObject]:
        """Without its own fittings, and what hangs from above."""
        objects = [item for item in objects if not self._is_fitting(subsample(item.points, 200))]
        half_way = self.floor.plane.height(self.back.points).max() / 2
        standing = {
            item.heap
            for item in objects
            if self.floor.plane.height(item.points).min()
            < (half_way if len(item.points) > _SCRAP else _CLEARANCE)
        }
        return [item for item in objects if item.heap in standing]

    def _is_fitting(self, points: np.ndarray) -> bool:
        heights, aside = self.floor.plane.height(points), self._from_sides(points)
        out = self.back.plane.height(points)
        foot = np.mean(aside < _FOOT[0]) > 0.9 and np.ptp(heights) < _FOOT[1]
        lip = np.quantile(out, 0.1) > self.depth - _CLEARANCE
        on_board = np.mean((aside < 1.5 * _CLEARANCE) | (out < 1.5 * _BULGE)) > 0.9
        return bool(on_board or ((foot or lip) and heights.max() < _LIP))

    def _from_sides(self, points: np.ndarray) -> np.ndarray:
        return np.minimum(*(side.plane.height(points) for side in self.sides))


def find_shelf(patches: list[Patch], sample: np.ndarray, tolerance: np.ndarray, cloud: Cloud) -> Shelf | None:
    """`patches` are the largest planes of `sample`. Where up is not known, the camera must be upright."""
    eye = cloud.viewpoint
    up = -cloud.views[0].T_world_camera[:3, 1] if cloud.up is None else cloud.up
    back = next((patch for patch in patches if _may_be_back(patch, sample, cloud)), None)
    if back is None:
        return None
    boards = find_planes(sample, tolerance, eye, _PLANES)
    across = unit(np.cross(up, back.plane.normal))
    left, right = (_side(boards, back, inward) for inward in (across, -across))
    if left is None or right is None:
        return None
    # What leans on a side may hide most of it, and then only the other tells their direction.
    across = left.plane.normal if left.members.sum() > right.members.sum() else -right.plane.normal
    if abs(across @ back.plane.normal) > _SQUARE:
        return None
    left, right = _facing(left, across), _facing(right, -across)
    up = unit(np.cross(back.plane.normal, across))
    floor = _across(boards, up, (left, right), eye) or _unseen_floor(up, (left, right), back, sample)
    roof = _across(boards, -up, (left, right), eye)
    shelf = Shelf(floor, back, (left, right), roof.plane if roof else None)
    if shelf.depth < _SHALLOWEST or (cloud.up is None and not _rests_on_floor(shelf, sample)):
        return None
    return shelf


def _may_be_back(patch: Patch, sample: np.ndarray, cloud: Cloud) -> bool:
    """It faces the camera, with little behind it and much far in front."""
    normal, heights = patch.plane.normal, patch.plane.height(sample)
    if normal @ unit(cloud.viewpoint - patch.points.mean(axis=0)) < _FACING or patch.extents[1] < _NARROWEST:
        return False
    if cloud.up is not None and abs(normal @ cloud.up) > 0.2:
        return False
    behind = np.sum(patch.beyond(sample[heights < -_BULGE]) < _AGAINST)
    return bool(behind < 0.1 * patch.members.sum() and np.mean(heights > _SHALLOWEST) > 0.15)


def _side(boards: list[Patch], back: Patch, inward: np.ndarray) -> Patch | None:
    """The nearest upright board past which the back does not show. A flat thing may stand against it."""
    centre, found = back.points.mean(axis=0), []
    for board in boards:
        along = board.plane.normal @ inward
        if abs(along) < _UPRIGHT:
            continue
        plane = board.plane if along > 0 else Plane(-board.plane.normal, -board.plane.offset)
        if np.mean(plane.height(back.points) < -2 * _CLEARANCE) < 0.05:
            found.append((float(plane.height(centre)), Patch(plane, board.points, board.members)))
    if not found:
        return None
    nearest = min(distance for distance, _ in found)
    return max((each for each in found if each[0] < nearest + _AGAINST), key=lambda each: each[0])[1].bulk()


def _facing(board: Patch, normal: np.ndarray) -> Patch:
    return replace(board, plane=Plane(normal, -float(np.median(board.points @ normal))))


def _across(
    boards: list[Patch], normal: np.ndarray, sides: tuple[Patch, Patch], eye: np.ndarray
) -> Patch | None:
    """The nearest board with that normal that reaches from side to side."""
    found = []
    for board in boards:
        if board.plane.normal @ normal < _TRUE:
            continue
        aside = np.array([side.plane.height(board.points) for side in sides])
        width, inner = aside.sum(axis=0).mean(), aside[0, aside.min(axis=0) > _CLEARANCE]
        if len(inner) > 20 and np.ptp(np.quantile(inner, (0.05, 0.95))) > 0.6 * width:
            found.append(board)
    return min(found, key=lambda board: board.plane.height(eye), default=None)


def _unseen_floor(up: np.ndarray, sides: tuple[Patch, Patch], back: Patch, sample: np.ndarray) -> Patch:
    """Sheet metal, seen at a glance, returns nothing. It is where the upright boards end."""
    between = np.minimum(*(side.plane.height(sample) for side in sides)) > 0
    whole_back = np.concatenate(
        [back.points, sample[between & (np.abs(back.plane.height(sample)) < _BULGE / 2)]]
    )
    boards = (sides[0].points, sides[1].points, whole_back)
    *ends, back_end = (float(np.quantile(board @ up, 0.01)) for board in boards)
    plane = Plane(up, -np.clip(back_end, min(ends) - _MIRRORED, min(ends)))
    feet = subsample(np.concatenate([side.points for side in sides]), 50)
    return Patch(plane, feet - np.outer(plane.height(feet), up), np.zeros_like(sides[0].members))


def _rests_on_floor(shelf: Shelf, sample: np.ndarray) -> bool:
    """A tote from above has the same shape. But its contents lie on what faces the camera."""
    inside = sample[shelf.holds(sample)]
    heights, out = shelf.floor.plane.height(inside), shelf.back.plane.height(inside)
    heights, out = heights[heights > 2 * _CLEARANCE], out[heights > 2 * _CLEARANCE]
    low, deep = np.count_nonzero(heights < _LOW), int(np.sum(out < _BULGE + _AGAINST))
    return bool(low > max(10, 2 * deep) and np.median(out) > _OFF_BACK)
