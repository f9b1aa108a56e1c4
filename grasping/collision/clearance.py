"""Whether a hand fits at a grasp: clear of the table, of every seen surface, and of unseen space."""

from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache, partial

import numpy as np
from numba import njit

from ...common.poses import frame_along
from ...common.threads import by_rows
from ...config.hand import HandSpec
from ...perception.area import Area
from ...perception.scene import Scene
from ...robots.hands import fingers_of, hand_boxes, hand_model
from ..grasp import PREGRASP_DISTANCE, Grasp
from ..jaws import Jaws
from .free_space import STEP, Unseen
from .spatial_hash import SpatialHash, gather, hash_points, scratch

MARGIN = 0.001  # m kept from seen and unseen obstacles
TABLE_MARGIN = 0.0035  # m kept from the table: more than a camera's calibration error
FRINGE = 0.025  # m behind an edge, within which a shadow is too thin to hide another object
MOST_OVERHANG = 0.012  # m of a hidden body that a closing finger may cross before it meets a seen surface
LOOKAHEAD = 0.008  # m past the finger tips: a hidden body that widens there would squeeze them off
LONGEST_DROP = 0.3  # m below an edge that are taken to be the object
NO_TABLE = np.array([0.0, 0, 0, 1])  # a plane that every point is 1 m above


class Verdict(IntEnum):
    CLEAR = 0
    TABLE = 1
    SURFACE = 2
    UNSEEN = 3

    @property
    def cause(self) -> str:
        """The key under which `Proposal.rejected` counts it."""
        return ("clear", "hits the table", "hits an object", "enters unseen space")[self]


class Clearance:
    """The obstacles around a scene's objects. Build it once, then test any number of grasps.

    With `graze`, fingers may enter the thin fringe of a shadow just behind the edge that casts it.
    They still keep out of what lies straight below that edge, which is most likely the object itself, and
    out of *hidden bodies*: whatever returned no depth, and whatever is behind a face seen from the front.
    """

    def __init__(self, scene: Scene, hand: HandSpec, graze: bool = False) -> None:
        self.scene, self.hand, self._up = scene, hand, scene.up
        self.unseen = Unseen(scene)
        self.table = floor_of(scene)
        points = scene.cloud.points
        self.seen = points.compress(points @ self.table[:3] + self.table[3] > TABLE_MARGIN, 0)
        if scene.basket is not None:
            self.seen = np.concatenate([self.seen, scene.basket.apron(hand.opening + hand.finger[1])])
        targets = np.concatenate([item.points for item in scene.objects] or [self.seen, points[:1]]).T.copy()
        reach = hand.length + PREGRASP_DISTANCE + hand.palm[1] / 4
        bounds = np.array([targets.min(axis=1) - reach, targets.max(axis=1) + reach])
        self.seen, centre = self.seen.compress(Area(bounds).contains(self.seen), 0), bounds.mean(axis=0)
        radius = float(np.linalg.norm(targets - centre[:, None], axis=0).max()) + reach
        self._boundary = self.unseen.surface(centre, radius)
        self._is_body = self._boundary.dark | self._boundary.level
        self._bodies = self._boundary.points.compress(self._is_body, 0)
        self.allow_grazing(graze)

    def allow_grazing(self, graze: bool) -> None:
        self.graze = graze
        points, behind_edge, level, dark = self._boundary
        shadows = points.compress(~self._is_body, 0)
        if graze:
            fringe = behind_edge <= FRINGE
            edges = points[fringe & ~dark & (level | (behind_edge < 1.5 * STEP))]
            shadows = np.concatenate([points.compress(~self._is_body & ~fringe, 0), self._below(edges)])
        self.obstacles = hash_points(np.concatenate([self.seen, shadows, self._bodies]))

    def _below(self, edges: np.ndarray) -> np.ndarray:
        """The unseen points straight below some, down to the table."""
        edges = edges[np.argsort(edges @ -self._up, kind="stable")]
        columns = np.floor(edges @ frame_along(self._up)[:, :2] / STEP).astype(np.int64) @ (1 << 24, 1)
        highest = edges[np.unique(columns, return_index=True)[1]]
        drops = np.r_[STEP : 2 * FRINGE : STEP, 2 * FRINGE : LONGEST_DROP : 2.5 * STEP]
        below = (highest[:, None] - drops[:, None] * self._up).reshape(-1, 3)
        below = below.compress(below @ self.table[:3] + self.table[3] > TABLE_MARGIN, 0)
        return below.compress(self.unseen.holds(below), 0)

    def check(self, poses: np.ndarray, width: float, joints: tuple[float, ...] | None = None) -> np.ndarray:
        """A `Verdict` for each ``T_world_grasp`` (N × 4 × 4) of one hand shape, and its approach."""
        boxes = hand_boxes(self.hand, width, joints)
        poses = np.ascontiguousarray(poses, float)
        verdicts = _check(self.obstacles, len(self.seen), self.table, poses, boxes.poses, boxes.halves)
        if fingers_of(self.hand).advance:
            verdicts[self._over_table_closing(poses, width, joints) < -1e-6] = Verdict.TABLE
        clear = np.flatnonzero(verdicts == Verdict.CLEAR)
        middles = boxes.poses[1:, :3, 3]
        tips = middles + boxes.poses[1:, :3, 2] * boxes.halves[1:, 2:]
        hidden = self.any_unseen(poses[clear], np.vstack([middles, tips]))
        hidden |= self.overhang(poses[clear], np.full(len(clear), float(width))) > MOST_OVERHANG
        verdicts[clear[hidden]] = Verdict.UNSEEN
        return verdicts

    def verdict(self, grasp: Grasp) -> Verdict:
        return Verdict(self.check(grasp.pose[None], grasp.width, grasp.joints)[0])

    def sift(self, grasps: Sequence[Grasp]) -> tuple[list[Grasp], dict[str, int]]:
        """The clear grasps, in their order, and how many of the others fell to each cause."""
        verdicts = [self.verdict(grasp) for grasp in grasps]
        clear = [grasp for grasp, verdict in zip(grasps, verdicts, strict=True) if verdict == Verdict.CLEAR]
        return clear, {verdict.cause: verdicts.count(verdict) for verdict in sorted(set(verdicts)) if verdict}

    def room_ahead(
        self, poses: np.ndarray, width: float, joints: tuple[float, ...] | None = None
    ) -> np.ndarray:
        """How far each hand can advance along its +z and stay clear: negative if it must back off."""
        boxes = hand_boxes(self.hand, width, joints)
        return _room_ahead(
            self.obstacles, self.table, np.ascontiguousarray(poses, float), boxes.poses, boxes.halves
        )

    def room_to_close(
        self, poses: np.ndarray, width: float, joints: tuple[float, ...] | None = None
    ) -> np.ndarray:
        """As `room_ahead`, but fingers that reach farther as they close must not jam on the table."""
        room = self.room_ahead(poses, width, joints)
        if hand_model(self.hand).closes_straight:
            return room
        above = self._over_table_closing(poses, width, joints)
        return np.minimum(room, above / np.maximum(-poses[:, :3, 2] @ self.table[:3], 1e-3))

    def _over_table_closing(
        self, poses: np.ndarray, width: float, joints: tuple[float, ...] | None
    ) -> np.ndarray:
        return self.over_table(poses, _closing_sweep(self.hand, float(width), joints)) - TABLE_MARGIN

    def over_table(self, poses: np.ndarray, probes: np.ndarray) -> np.ndarray:
        """For each pose, the height of the lowest of its probes: M × 3 or N × M × 3, in the grasp frame."""
        planes = self.table @ poses
        return np.asarray((probes @ planes[:, :3, None]).min(axis=(1, 2)) + planes[:, 3])

    def jaws_unseen(self, poses: np.ndarray, widths: np.ndarray) -> np.ndarray:
        """For each pose and opening, whether a finger is in unseen space, or closes through a hidden body."""
        probes = np.zeros((len(poses), 4, 3))
        probes[..., 1] = np.outer(widths + self.hand.finger[1], (-0.5, 0.5, -0.5, 0.5))
        probes[:, :2, 2] = -self.hand.finger[2] / 2
        return self.any_unseen(poses, probes) | (self.overhang(poses, widths) > MOST_OVERHANG)

    def overhang(self, poses: np.ndarray, widths: np.ndarray) -> np.ndarray:
        """How much sooner a closing finger meets a hidden body than a seen surface, m, or -inf."""
        if not len(self._bodies):
            return np.full(len(poses), -np.inf)
        kinds = len(self.seen), len(self.obstacles.points) - len(self._bodies)
        poses, widths = np.ascontiguousarray(poses, float), np.ascontiguousarray(widths, float)
        return by_rows(partial(_overhang, self.obstacles, *kinds, Jaws.of(self.hand)), poses, widths)[0]

    def any_unseen(self, poses: np.ndarray, probes: np.ndarray) -> np.ndarray:
        """Catch a finger that crosses no shadow's boundary, being wholly past the edge of the cloud."""
        world = probes @ poses[:, :3, :3].transpose(0, 2, 1) + poses[:, None, :3, 3]
        hidden = self.unseen.holds(world.reshape(-1, 3), FRINGE if self.graze else 0)
        return np.asarray(hidden.reshape(world.shape[:2]).any(axis=1))


@lru_cache(maxsize=256)
def _closing_sweep(hand: HandSpec, width: float, joints: tuple[float, ...] | None) -> np.ndarray:
    return hand_model(hand).closing_sweep(width, joints).corners().reshape(-1, 3)


def floor_of(scene: Scene) -> np.ndarray:
    """Where a table was cut away, the objects still stand on it. A mesh stands on nothing."""
    if scene.table is not None:
        return np.append(scene.table.normal, scene.table.offset)
    if scene.cloud.up is None or not len(scene.cloud) or any(item.mesh is not None for item in scene.objects):
        return NO_TABLE
    return np.append(scene.up, TABLE_MARGIN + MARGIN - (scene.cloud.points @ scene.up).min())


@njit(cache=True, nogil=True)
def _check(
    obstacles: SpatialHash,
    seen: int,
    table: np.ndarray,
    poses: np.ndarray,
    boxes: np.ndarray,
    halves: np.ndarray,
) -> np.ndarray:
    local, indices = scratch(obstacles)
    verdicts = np.zeros(len(poses), np.int64)
    for i in range(len(poses)):
        for box in range(len(boxes)):
            T = poses[i] @ boxes[box]
            rising = min(0.0, -PREGRASP_DISTANCE * _along(table, poses[i], 2))
            if _height(table, T, halves[box]) + rising < TABLE_MARGIN - 1e-6:
                verdicts[i] = Verdict.TABLE
                break
            gap, hit = _first_hit(obstacles, T, halves[box], boxes[box, 2, :3], 0.0, local, indices)
            if gap < 0:
                verdicts[i] = Verdict.SURFACE if obstacles.order[hit] < seen else Verdict.UNSEEN
                break
    return verdicts


@njit(cache=True, nogil=True)
def _room_ahead(
    obstacles: SpatialHash, table: np.ndarray, poses: np.ndarray, boxes: np.ndarray, halves: np.ndarray
) -> np.ndarray:
    local, indices = scratch(obstacles)
    room = np.full(len(poses), 0.2)
    for i in range(len(poses)):
        descent = -_along(table, poses[i], 2)
        for box in range(len(boxes)):
            T = poses[i] @ boxes[box]
            if descent > 1e-6:
                room[i] = min(room[i], (_height(table, T, halves[box]) - TABLE_MARGIN) / descent)
            gap, _ = _first_hit(
                obstacles, T, halves[box], boxes[box, 2, :3], max(room[i], 0.0), local, indices
            )
            room[i] = min(room[i], gap - 1e-6)
    return room


@njit(cache=True, nogil=True)
def _overhang(
    obstacles: SpatialHash, seen: int, first_body: int, jaws: Jaws, poses: np.ndarray, widths: np.ndarray
) -> tuple[np.ndarray]:
    local, indices = scratch(obstacles)
    overhang = np.empty(len(poses))
    for i in range(len(poses)):
        x, y = jaws.breadth / 2, widths[i] / 2
        low, high, body_low, body_high = y, -y, np.inf, -np.inf
        for n in range(
            gather(obstacles, poses[i], (-x, -y, -jaws.length), (x, y, LOOKAHEAD), local, indices)
        ):
            if obstacles.order[indices[n]] < seen and local[n, 2] < 0:
                low, high = min(low, local[n, 1]), max(high, local[n, 1])
            elif obstacles.order[indices[n]] >= first_body:
                body_low, body_high = min(body_low, local[n, 1]), max(body_high, local[n, 1])
        overhang[i] = max(low - body_low, body_high - high)
    return (overhang,)


@njit(cache=True, nogil=True)
def _along(table: np.ndarray, T: np.ndarray, column: int) -> float:
    return table[0] * T[0, column] + table[1] * T[1, column] + table[2] * T[2, column]


@njit(cache=True, nogil=True)
def _height(table: np.ndarray, T: np.ndarray, half: np.ndarray) -> float:
    """Of a box's lowest corner above the table."""
    height = _along(table, T, 3) + table[3]
    for axis in range(3):
        height -= abs(_along(table, T, axis)) * half[axis]
    return height


@njit(cache=True, nogil=True)
def _first_hit(
    obstacles: SpatialHash,
    T: np.ndarray,
    half: np.ndarray,
    heading: np.ndarray,
    ahead: float,
    local: np.ndarray,
    indices: np.ndarray,
) -> tuple[float, int]:
    """Where a box meets which point, sliding along its own `heading` from the pre-grasp to `ahead`."""
    grown = half + MARGIN
    low = np.minimum(-PREGRASP_DISTANCE * heading, ahead * heading) - grown
    high = np.maximum(-PREGRASP_DISTANCE * heading, ahead * heading) + grown
    first, hit = np.inf, -1
    for n in range(
        gather(obstacles, T, (low[0], low[1], low[2]), (high[0], high[1], high[2]), local, indices)
    ):
        enter, leave = -np.inf, np.inf
        for axis in range(3):
            if abs(heading[axis]) > 1e-9:
                middle, span = local[n, axis] / heading[axis], grown[axis] / abs(heading[axis])
                enter, leave = max(enter, middle - span), min(leave, middle + span)
        if enter < min(leave, first) and leave > -PREGRASP_DISTANCE:
            first, hit = enter, indices[n]
    return first, hit
