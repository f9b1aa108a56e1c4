"""Pushes and pulls that move an object away from a wall or from its neighbours, so that a grasp may fit."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product

import numpy as np
from scipy.spatial import KDTree

from ..common.poses import frame_along, transform, unit
from ..config.hand import HandSpec
from ..grasping.collision.clearance import Clearance, Verdict
from ..perception.geometry.voxels import voxel_downsample
from ..perception.scene import Scene, SceneObject
from ..robots.hands import hand_boxes

STEP = 0.008  # m between the places tried for a finger
RUN_UP = (0.006, 0.03)  # m from the middle of the finger to what it will push
ROOMY = 0.07  # m around an object, beyond which more room is no gain
OVERLAP = 0.004  # m by which an object must rise above the finger's tip
HEADINGS = np.radians(np.arange(0, 360, 22.5))
LEANS, ROLLS = np.radians([0, 20, 40]), np.radians(np.arange(0, 360, 30))
TRIED = 400  # places and headings, for each of which the hand is tried in every posture
JITTER = 0.003  # m of room added at random, so that a push that failed is not always chosen again
OFF_CENTRE = 0.1  # m of room that it costs to push one metre beside an object's middle
TOUCHING = 0.01  # m from the middle of the finger to an object that it touches
HOVER = 0.007  # m over an object's top, from where a finger presses on it
LEVEL = np.cos(np.radians(15))  # of a top that a finger can drag
LEAST_GAIN = 0.002  # m of room: what lies in the open is no easier to grasp a little farther on
PULL_COST = 0.004  # m of room: a push is surer
NEAR_WALL, ALONG_WALL = 0.015, 0.001  # m: what is that near a wall may come only so much nearer


@dataclass(frozen=True, eq=False)
class Push:
    pose: np.ndarray  # T_world_grasp at the start, reached along its +z like a grasp
    width: float  # m between the fingers: closed they push together, and open one reaches nearer a corner
    stroke: np.ndarray  # m in the world frame, level
    object: int
    pull: bool = False  # it starts over the object: the finger tips press on that, and drag it along


def find_pushes(
    scene: Scene, hand: HandSpec, distance: float, rng: np.random.Generator, bounds: np.ndarray | None = None
) -> Iterator[Push]:
    """Pushes of `distance` metres, those that gain the most room first.

    What lies against a wall, where no finger fits behind it, may be pulled by its top.
    No object is pushed into a wall of the basket, or out of `bounds`: a box's lowest and highest corner.
    """
    if scene.table is None or not scene.objects:
        return
    level = frame_along(scene.up, None if scene.basket is None else scene.basket.T_world_basket[:3, 1])
    options = [option for item in scene.objects for option in _options(scene, item, level, distance, bounds)]
    merits = np.array([option[0] for option in options]) + rng.normal(0, JITTER, len(options))
    clearance = Clearance(scene, hand, graze=True)
    for index in np.argsort(-merits)[:TRIED]:
        _, item, tip, stroke, pull = options[index]
        for T, width in islice(_postures(scene, clearance, level, tip, stroke), 1):
            if not (pull and width):
                yield Push(T, width, stroke, item.id, pull)


def _options(
    scene: Scene, item: SceneObject, level: np.ndarray, distance: float, bounds: np.ndarray | None
) -> Iterator[tuple[float, SceneObject, np.ndarray, np.ndarray, bool]]:
    """Each place for a finger's tip with a stroke that the object has room for, the merit of the two, and
    whether that is a pull."""
    assert scene.table is not None
    points = voxel_downsample(item.points, STEP)[0]
    flat, heights = (points @ level)[:, :2], scene.table.height(points)
    raised = scene.cloud.points[scene.table.height(scene.cloud.points) > 2 * OVERLAP][::3]
    others = KDTree(
        (raised[KDTree(item.points).query(raised, distance_upper_bound=STEP)[0] > OVERLAP] @ level)[:, :2]
    )
    everything = np.concatenate([each.points[::4] for each in scene.objects])
    low, high = flat.min(axis=0) - RUN_UP[1], flat.max(axis=0) + RUN_UP[1]
    places = np.mgrid[low[0] : high[0] : STEP, low[1] : high[1] : STEP].reshape(2, -1).T

    tops = _tops(scene, item)

    def room(shift: np.ndarray) -> float:
        return float(np.minimum(others.query(flat + shift, distance_upper_bound=ROOMY)[0], ROOMY).mean())

    cramped = room(np.zeros(2))
    for angle in HEADINGS:
        ahead, aside = np.array([np.cos(angle), np.sin(angle)]), np.array([-np.sin(angle), np.cos(angle)])
        heading = level[:, :2] @ ahead
        offsets = ((everything - item.centre) @ level)[:, :2]
        in_the_way = (np.abs(offsets @ aside) < np.ptp(flat @ aside) / 2) & (offsets @ ahead > 0)
        if not _have_room(
            scene, np.concatenate([points, everything[in_the_way]]), distance * heading, bounds
        ):
            continue
        if (gain := room(distance * ahead) - cramped) < LEAST_GAIN:
            continue
        yield from ((gain - PULL_COST, item, top, distance * heading, True) for top in tops)
        in_lane = np.abs((places @ aside)[:, None] - flat @ aside) < STEP / 2
        gaps = flat @ ahead - (places @ ahead)[:, None]
        for height in {1.5 * OVERLAP, max(0.5 * heights.max(), 1.5 * OVERLAP)}:
            run_ups = np.where(in_lane & (heights > height + OVERLAP) & (gaps > -STEP), gaps, np.inf).min(
                axis=1
            )
            for k in np.flatnonzero((run_ups > RUN_UP[0]) & (run_ups < RUN_UP[1])):
                tip = level @ np.append(places[k], height - scene.table.offset)
                if scene.basket is None or scene.basket.holds(tip[None])[0]:
                    off_centre = abs((places[k] - flat.mean(axis=0)) @ aside)
                    travel = distance + max(run_ups[k] - TOUCHING, 0)
                    yield gain - OFF_CENTRE * off_centre, item, tip, travel * heading, False


def _tops(scene: Scene, item: SceneObject) -> np.ndarray:
    """Places over the level top of an object at a wall: at its middle, and further from the wall."""
    top = item.points[item.normals @ scene.up > LEVEL]
    if scene.basket is None or not len(top) or scene.basket.wall_distance(item.points).min() > NEAR_WALL:
        return top[:0]
    middle, furthest = top.mean(axis=0), top[scene.basket.wall_distance(top).argmax()]
    return top[KDTree(top).query([middle, (middle + furthest) / 2])[1]] + HOVER * scene.up


def _have_room(scene: Scene, points: np.ndarray, shift: np.ndarray, bounds: np.ndarray | None) -> bool:
    moved = points + shift
    if scene.basket is not None:
        before, after = scene.basket.wall_distance(points), scene.basket.wall_distance(moved)
        return bool((after > np.minimum(before - ALONG_WALL, NEAR_WALL)).all())
    return bounds is None or bool(((moved[:, :2] > bounds[0, :2]) & (moved[:, :2] < bounds[1, :2])).all())


def _postures(
    scene: Scene, clearance: Clearance, level: np.ndarray, tip: np.ndarray, stroke: np.ndarray
) -> Iterator[tuple[np.ndarray, float]]:
    """Poses and widths that put a finger at `tip` and end the stroke clear of the basket, upright first."""
    hand, away = clearance.hand, unit(stroke)
    if scene.basket is not None:
        away = unit(level[:, :2] @ (level[:, :2].T @ (scene.basket.T_world_basket[:3, 3] - tip)))
    rotations = np.array(
        [
            frame_along(
                -np.cos(lean) * scene.up - np.sin(lean) * away, level[:, :2] @ (np.cos(roll), np.sin(roll))
            )
            for lean, roll in product(LEANS, ROLLS)
        ]
    )
    for width in (0.0, hand.opening):
        poses = np.tile(np.eye(4), (len(rotations), 1, 1))
        poses[:, :3, :3] = rotations
        poses[:, :3, 3] = tip - rotations[:, :, 1] * (width and (width + hand.finger[1]) / 2)
        poses[:, :3, 3] += np.outer(
            0.5 * hand.finger[0] * np.linalg.norm(scene.up @ rotations[:, :, :2], axis=1), scene.up
        )
        corners = hand_boxes(hand, width).corners().reshape(-1, 3)
        for T in poses[clearance.check(poses, width) == Verdict.CLEAR]:
            if _have_room(scene, transform(T, corners), stroke, None):
                yield T, width
