"""Objects that have got away: onto the table beyond the area that is searched, or back into it."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree

from ..common.poses import inverse, transform
from ..config.cell import CellSpec, FixtureSpec
from .area import Area
from .cloud import Cloud
from .scene import SPACING, Scene

HEIGHTS = 0.01, 0.12  # m over the table: what is lower may be noise, and what is only higher does not lie
NEARER = 0.012  # m before the surface that an earlier image measured, for a point to be new
PLAY = 0.02  # m by which a bin or a basket may have been pushed aside
OVERHANG = 0.1  # m by which a bin's contents may reach over its rim
SET_DOWN_REACH = 0.2  # m from the hand, of an object that it let go of on purpose
GRID = 0.01  # m: points in neighbouring squares are of one thing
SMALLEST = 4e-4  # m² of surface
AROUND, SIGMAS = 0.08, 5  # m of table about a thing, and how many of its standard deviations that must rise
SAME_SURFACE = 0.005  # m
ROLL = 0.3  # m from where an object lands to where it may come to rest
OWN_PLACE = 0.1  # m from where it was gripped, within which it may fall into the space that it left
MOST = 0.5  # of an object's points


def new_on_table(
    before: Cloud, scene: Scene, cell: CellSpec, set_down: Sequence[np.ndarray] = ()
) -> list[np.ndarray]:
    """The middle of each thing, outside the pick area or the basket, that lies where `before` showed none."""
    points = scene.cloud.points
    heights = points[:, 2] - cell.table_height
    table = points[abs(heights) < 2 * HEIGHTS[0]]
    points = points[(heights > HEIGHTS[0]) & (heights < HEIGHTS[1])]
    points = points[Area(cell.workspace.bounds).contains(points)]
    if scene.basket is None:
        points = points[~Area(cell.search_bounds).contains(points)]
    else:
        points = points[scene.basket.wall_distance(points) < -scene.basket.rim - PLAY]
    for fixture in cell.fixtures.values():
        points = points[~_belongs_to(fixture, points)]
    for place in set_down:
        points = points[np.linalg.norm(points[:, :2] - place[:2], axis=1) > SET_DOWN_REACH]
    points = points[_ahead(before, points) > NEARER]
    if not len(points):
        return []
    squares = tuple(((points[:, :2] - points[:, :2].min(axis=0)) / GRID).astype(int).T)
    taken = np.zeros(np.max(squares, axis=1) + 1, bool)
    taken[squares] = True
    things = ndimage.label(taken, np.ones((3, 3)))[0][squares]
    large = np.flatnonzero(np.bincount(things) * SPACING**2 >= SMALLEST)
    found = (points[things == thing] for thing in large)
    return [thing.mean(axis=0) for thing in found if _stands_out(thing, table)]


def come_back(
    before: Scene, surface: np.ndarray, gripped_at: np.ndarray, landing: np.ndarray, scene: Scene
) -> list[int]:
    """The objects of `scene`, near its `landing`, that may be the one whose `surface` left `before`.

    Such a one is neither one of the others, nor what the pick may have uncovered.
    """
    rest = before.cloud.points
    others = cKDTree(rest[~_near(cKDTree(surface), rest)])
    may_be_uncovered = np.linalg.norm(landing[:2] - gripped_at[:2]) > OWN_PLACE
    found = []
    for item in scene.objects:
        points = item.points
        if np.linalg.norm(points[:, :2] - landing[:2], axis=1).min() > ROLL:
            continue
        extra = ~_near(others, points)
        if may_be_uncovered:
            extra &= ~(_ahead(before.cloud, points) < -NEARER)
        if extra.sum() >= MOST * min(len(points), len(surface)):
            found.append(item.id)
    return found


def _stands_out(thing: np.ndarray, table: np.ndarray) -> bool:
    """From the table around it, which a stereo camera ripples and warps by a thin object's height."""
    away = np.linalg.norm(table[:, :2] - thing[:, :2].mean(axis=0), axis=1)
    around = table[away < AROUND + np.ptp(thing[:, :2], axis=0).max() / 2, 2]
    if not len(around):
        return True
    low, level = np.quantile(around, (0.16, 0.5))  # a standard deviation apart, whatever lies on it
    return bool(np.median(thing[:, 2]) - level > SIGMAS * (level - low))


def _near(tree: cKDTree, points: np.ndarray) -> np.ndarray:
    return np.isfinite(tree.query(points, distance_upper_bound=SAME_SURFACE)[0])


def _ahead(cloud: Cloud, points: np.ndarray) -> np.ndarray:
    """The free-space check, by the view that saw furthest past each point."""
    ahead = np.full(len(points), np.nan)
    for view in cloud.views:
        ahead = np.fmax(ahead, view.eroded().ahead(points))
    return ahead


def _belongs_to(fixture: FixtureSpec, points: np.ndarray) -> np.ndarray:
    local = transform(inverse(fixture.T_world_fixture), points)
    beyond = (np.abs(local[:, :2]) - np.divide(fixture.size[:2], 2)).max(axis=1)
    over_rim = (fixture.kind == "bin") & (local[:, 2] > fixture.size[2] - HEIGHTS[0])
    return beyond < np.where(over_rim, OVERHANG, PLAY)
