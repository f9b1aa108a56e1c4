"""Where to take an object next: to its site if one grasp serves, or else to where a better one can be had.

The stops are nodes of a regrasp graph (Tournassoud, Lozano-Pérez and Mazer, 1987), searched breadth first.
Only the first step is taken, as each stop is followed by a new look.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice

import numpy as np
from scipy.spatial import KDTree

from ...common.poses import UP, frame_along, inverse, pose, transform
from ...perception.recognition.footprint import Footprint, depth_inside, yawed
from ...perception.recognition.workpiece import Located
from ...perception.scene import Scene
from ...robots.collision.obstacles import Obstacles
from ...robots.motion.collision_model import CAUSES, FIXTURE, SCENE, CollisionModel
from ...robots.motion.planner import MotionPlanner
from ...robots.motion.results import Unreachable
from ...robots.motion.set_down import SetDown, backed_out, opened_space, plan_set_down, release_posture
from ...robots.robot import Robot
from ..grasp import Grasp
from .handling import OFF_TABLE, burden
from .pinches import PLANNER, SLACK, pinches
from .site import SPECKS, NoRoom, Site
from .staging import free_spots

YAWS = np.radians([0, 45, -45, 90, -90, 135, -135, 180])
OWN_POINTS = 0.005  # m from what was seen of the object
UPRIGHT = np.cos(np.radians(10))
LEEWAYS = np.radians([14, 9, 5])  # by which a lean may be missed, and the object still fall onto its feet
ELBOW_ROOM = 0.05  # m round an object
INWARD_COST = 0.1  # for a level hand that points at the arm's base, which folds the wrist back
TURN_COST = 0.03  # for each rad that the object is turned
POSES_TRIED, GRASPS_TRIED, MOVES_TRIED = 12, 15, 9  # for one grasp, for one stop, and with a load


@dataclass(frozen=True, eq=False)
class Stop:
    poses: np.ndarray  # N × 4 × 4: each a ``T_world_object`` that will do
    final: bool = False
    falling: bool = False  # whether it is left to fall from there

    def way_out(self, T_world_grasp: np.ndarray, T_world_object: np.ndarray) -> np.ndarray:
        """Where the opened hand backs out to."""
        return backed_out(T_world_grasp, T_world_object[:3, 2] if self.falling else None)


class Regrasp:
    """One object in one scene, bound for a site. Raises `NoRoom` if it cannot stand there."""

    def __init__(self, robot: Robot, scene: Scene, located: Located, site: Site) -> None:
        self.robot, self.scene, self.located, self.site, self.piece = (
            robot,
            scene,
            located,
            site,
            located.piece,
        )
        own = KDTree(located.seen.points).query(scene.cloud.points, distance_upper_bound=OWN_POINTS)[0]
        self.others = replace(scene, cloud=scene.cloud.select(np.isinf(own)), objects=())
        self.obstacles = Obstacles.of(robot.spec, self.others)
        self.complaint: Unreachable | None = None  # the first that the arm had of the site
        self._spaces: dict[tuple[object, ...], CollisionModel] = {}
        self._require_reach()
        self.goals = self._goals() if located.sure else []

    def stops(self, must_move: Callable[[], bool]) -> Iterator[Stop]:
        """The most direct first. What `must_move` goes somewhere, also if that brings it no nearer."""
        piece, turns, folds, hopeless = self.piece, self.piece.stands, self.piece.symmetry[1], False
        if self.goals:
            yield Stop(np.array([goal @ turn for goal in self.goals for turn in turns]), final=True)
            uprights = piece.rests[0] @ turns[::folds, :3, :3]
            if (uprights @ self.located.up).max() < UPRIGHT:
                hopeless = not (yield from self._ways_up(uprights)) and len(self._pinches) > 0
        if must_move() or not self.goals or not (hopeless or self._stands_free()):
            yield self._staged([self.located.up])

    @property
    def covered(self) -> bool:
        """Whether something lies on it, which would ride along."""
        corners, others = self.located.corners, self.obstacles.points
        above = others[others[:, 2] > corners[:, 2].max() + OWN_POINTS]
        return bool((depth_inside(Footprint.of(corners).outline, above) > OWN_POINTS).sum() >= SPECKS)

    def serving(self, grasps: Sequence[Grasp], stop: Stop, clear: Callable[[Grasp], bool]) -> Iterator[Grasp]:
        """Those of the `clear` grasps that can also let go at a stop, the best first."""
        if not grasps or not len(stop.poses):
            return
        T_object_grasps = inverse(self.located.T_world_object) @ np.array([grasp.pose for grasp in grasps])
        costs = self._costs(T_object_grasps, stop, self.located.T_world_object)
        # Fingers that reach under it would take its support too. The planners have tested their own grasps.
        unchecked = np.array([[0 if grasp.planner == PLANNER else np.inf] for grasp in grasps])
        taking = burden(self.robot, self.piece, T_object_grasps, self.located.up[None], unchecked)[:, 0]
        totals = costs.min(axis=1) + taking - [grasp.score for grasp in grasps]
        failures = 0
        for index in totals.argsort()[: np.isfinite(totals).sum()]:
            if clear(grasp := grasps[index]):
                width = max(grasp.width - SLACK / 2, 0)
                if next(self.releases(T_object_grasps[index], width, grasp.joints, stop, 4), None):
                    yield grasp
                elif (failures := failures + 1) == GRASPS_TRIED:
                    return

    def releases(
        self,
        T_object_grasp: np.ndarray,
        width: float,
        joints: tuple[float, ...] | None,
        stop: Stop,
        tries: int = POSES_TRIED,
        held_by: np.ndarray | None = None,
    ) -> Iterator[tuple[np.ndarray, CollisionModel, np.ndarray]]:
        """Each pose of a stop at which a grasp can let go, with the opened robot and its joint positions."""
        if not len(stop.poses):
            return
        if (key := (round(width, 3), joints)) not in self._spaces:
            self._spaces[key] = opened_space(self.robot, self.obstacles, width, joints)
        kinematics = self.robot.kinematics
        near = kinematics.ready if held_by is None else held_by
        T_now = (
            self.located.T_world_object
            if held_by is None
            else kinematics.forward(near) @ inverse(T_object_grasp)
        )
        costs, opened = (
            self._costs(T_object_grasp[None], stop, T_now, held_by is not None)[0],
            self._spaces[key],
        )
        for T in stop.poses[costs.argsort()[: min(np.isfinite(costs).sum(), tries)]]:
            try:
                T_world_grasp = T @ T_object_grasp
                yield T, opened, release_posture(opened, T_world_grasp, near, stop.way_out(T_world_grasp, T))
            except Unreachable as error:
                self.complaint = self.complaint or (error if stop.final else None)

    def likely_release(self, planner: MotionPlanner, T_object_grasp: np.ndarray) -> np.ndarray | None:
        """The ``T_world_grasp`` at which the object in the hand would be let go of."""
        return next((T @ T_object_grasp for _, T, _, _ in self._held_releases(planner, T_object_grasp)), None)

    def plan_release(
        self, planner: MotionPlanner, T_object_grasp: np.ndarray, max_tilt: float | None
    ) -> tuple[Stop, np.ndarray, SetDown]:
        """The first stop that the object in the hand can be taken to, its pose there, and the moves."""
        for stop, T, opened, joints in islice(self._held_releases(planner, T_object_grasp), MOVES_TRIED):
            try:
                return stop, T, plan_set_down(planner, opened, joints, max_tilt)
            except Unreachable as error:
                self.complaint = self.complaint or (error if stop.final else None)
        raise self.no_way()

    def no_way(self) -> NoRoom:
        if self.complaint is None:
            return NoRoom(f"no grasp leads to {self.site.name}, even by way of the table", "unreachable")
        cramped = str(self.complaint) in (CAUSES[FIXTURE], CAUSES[SCENE])
        if cramped:
            return NoRoom(f"{self.site.name} is too small for the hand, which {self.complaint}", "too_small")
        return NoRoom(f"at {self.site.name} the hand {self.complaint}", "unreachable")

    def _held_releases(
        self, planner: MotionPlanner, T_object_grasp: np.ndarray
    ) -> Iterator[tuple[Stop, np.ndarray, CollisionModel, np.ndarray]]:
        """The last resort is any stable pose, and then the object as it hangs."""
        hand, hanging = planner.hand, T_object_grasp[:3, :3] @ planner.T_world_grasp[2, :3]
        resorts = (self._staged(ups) for ups in (self.piece.steady_rests, [hanging]))
        for stop in chain(self.stops(lambda: True), resorts):
            for found in islice(
                self.releases(T_object_grasp, hand.width, hand.joints, stop, held_by=planner.joints),
                MOVES_TRIED // 3,
            ):
                yield stop, *found

    def _require_reach(self) -> None:
        top = self.site.position + self.piece.bounds[1, 2] * UP
        outward = np.append(top[:2], 0) / max(np.hypot(*top[:2]), 1e-6)
        if not self.robot.spec.workspace.contains(top):
            raise NoRoom(f"{self.site.name} is out of reach: it is outside the workspace", "unreachable")
        if not any(self.robot.reachable(pose(frame_along(lean * outward - UP), top)) for lean in (0, 1, 9)):
            raise NoRoom(f"{self.site.name} is out of the arm's reach", "unreachable")

    def _goals(self) -> list[np.ndarray]:
        x = self.located.T_world_object[:3, 0]
        turns = np.arctan2(x[1], x[0]) + YAWS if self.site.turn is None else [self.site.turn]
        goals, complaints = [], []
        for turn in turns[: 1 if self.piece.round else None]:
            try:
                goals.append(self.site.standing(self.piece, turn, self.obstacles, self.scene.cloud))
            except NoRoom as error:
                complaints.append(error)
        if not goals:
            raise complaints[0]
        return goals

    def _costs(
        self, T_object_grasps: np.ndarray, stop: Stop, T_now: np.ndarray, held: bool = False
    ) -> np.ndarray:
        """Grasps × poses: infinite where the hand would be in the table."""
        ups, index = np.unique(stop.poses[:, 2, :3].round(2), axis=0, return_inverse=True)
        over_table = transform(stop.poses[0], self.piece.corners)[:, 2].min() - self.obstacles.table_height
        costs = burden(
            self.robot, self.piece, T_object_grasps, ups, over_table + held * OFF_TABLE, stop.falling
        )[:, index.ravel()]
        outward = stop.poses[:, :2, 3] / np.linalg.norm(stop.poses[:, :2, 3], axis=1, keepdims=True)
        inward = -T_object_grasps[:, :3, 2] @ np.einsum("nij,ni->jn", stop.poses[:, :2, :3], outward)
        turned = np.trace(stop.poses[:, :3, :3] @ T_now[:3, :3].T, axis1=1, axis2=2)
        return (
            costs
            + INWARD_COST * np.maximum(inward, 0)
            + TURN_COST * np.arccos(np.clip((turned - 1) / 2, -1, 1))
        )

    @cached_property
    def _pinches(self) -> np.ndarray:
        return np.reshape(
            [grasp.pose for grasp in pinches(self.piece, self.robot.spec.hand.model)], (-1, 4, 4)
        )

    def _ways_up(self, uprights: np.ndarray) -> Generator[Stop, None, bool]:
        """Stops by the grasps that are then left, the fewest first. Returns whether there is a way."""
        (leans, leeways), rests, up = self.piece.leans, self.piece.steady_rests, self.located.up
        yield self._staged(uprights)
        for leeway in LEEWAYS:
            yield replace(self._staged(leans[leeways > leeway]), falling=True)
        onward = self._holding(uprights).any(axis=1)
        onward |= self._holding(leans[leeways > LEEWAYS[-1]], falling=True).any(axis=1)
        rests = rests[(rests @ uprights.T).max(axis=1) < UPRIGHT]
        holds, now, way = self._holding(rests), self._holding(up[None])[:, 0], False
        while (near := holds[onward].any(axis=0)).any():
            # If it could go on from how it lies, that has been tried.
            way = way or bool(now[onward].any())
            yield self._staged(rests[near & ~(way & (rests @ up > UPRIGHT))])
            onward, rests, holds = holds[:, near].any(axis=1), rests[~near], holds[:, ~near]
        return way or bool(now[onward].any())

    def _holding(self, ups: np.ndarray, falling: bool = False) -> np.ndarray:
        """Pinches × ups: whether one can take or leave the object as it rests so."""
        return np.isfinite(burden(self.robot, self.piece, self._pinches, ups, falling=falling))

    def _staged(self, ups: Sequence[np.ndarray] | np.ndarray) -> Stop:
        poses, places = [], [pose(yawed(yaw), spot) for spot in self._spots for yaw in YAWS]
        for up in ups:
            T = self.piece.resting(up)
            T[:2, 3] -= transform(T, self.piece.centre)[:2]
            poses += [place @ T for place in places]
        return Stop(np.reshape(poses, (-1, 4, 4)))

    @cached_property
    def _spots(self) -> list[np.ndarray]:
        """Not on the site, nor where the object is: what lies under it has not been seen."""
        taken = np.vstack([self.obstacles.points, self.located.seen.points, self.site.position])
        return free_spots(
            self.robot.spec, replace(self.obstacles, points=taken), self.scene.cloud, self.piece.radius
        )

    def _stands_free(self) -> bool:
        """Whether it stands so free that no other spot would give the hand more room."""
        centre = transform(self.located.T_world_object, self.piece.centre)
        near = np.linalg.norm(self.obstacles.points[:, :2] - centre[:2], axis=1)
        return bool((near < self.piece.radius + ELBOW_ROOM).sum() < SPECKS)
