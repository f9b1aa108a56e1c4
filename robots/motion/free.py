"""Free motion: directly where that is clear, and otherwise around the obstacles."""

from collections.abc import Iterable, Iterator
from itertools import islice, pairwise

import numpy as np

from .collision_model import CollisionModel
from .corridor import Corridor
from .results import Unreachable
from .search import Search
from .straight import shifted

POSTURES = 3  # of one goal that are tried
DETOURS = (0.08, 0.2)  # m
ROUNDINGS = (0.5, 0.25, 0.1)  # shares of the legs on either side of a corner


def free_path(
    space: CollisionModel,
    start: np.ndarray,
    goals: Iterable[np.ndarray],
    search: Search,
    max_tilt: float | None = None,
) -> list[np.ndarray]:
    """Smooth pieces of path from `start` to the first of `goals` that can be reached."""
    complaint = None
    for goal in islice(goals, POSTURES):
        try:
            space.require(goal[None])
            corridor = Corridor(space, start, goal, max_tilt)
            if corridor.admits(direct := corridor.line(start, goal)):
                return [direct]
            waypoints = next(_over_the_top(corridor), None)
            if waypoints is None and (waypoints := search.waypoints(corridor)) is None:
                stuck = space.gaps(start[None]).min() < 0
                raise Unreachable(f"has no free path{', as the arm starts in collision' * bool(stuck)}")
            return _rounded(corridor, waypoints)
        except Unreachable as error:
            complaint = complaint or error
    raise complaint or Unreachable("is out of the arm's reach")


def _over_the_top(corridor: Corridor) -> Iterator[np.ndarray]:
    """Clear ways through a point above one end, or above both: on a table, that is nearly always enough."""
    kinematics, start, goal = corridor.space.robot.kinematics, corridor.start, corridor.goal
    for height in DETOURS:
        above = [
            kinematics.solve(shifted(kinematics.forward(end), (0, 0, height)), end) for end in (start, goal)
        ]
        for vias in (above[1:], above[:1], above):
            if all(via is not None for via in vias):
                waypoints = np.array([start, *vias, goal])
                if corridor.admits(np.concatenate([corridor.line(*leg) for leg in pairwise(waypoints)])):
                    yield waypoints


def _rounded(corridor: Corridor, waypoints: np.ndarray) -> list[np.ndarray]:
    """Cut each corner with a curve. Where there is no room for one, the path is split and the arm stops."""
    pieces = [[waypoints[:1]]]
    for before, corner, after in zip(waypoints, waypoints[1:], waypoints[2:], strict=False):
        curves = (_curve(corridor, before, corner, after, share) for share in ROUNDINGS)
        curve = next(filter(corridor.admits, curves), corner[None])
        pieces[-1] += [corridor.line(pieces[-1][-1][-1], curve[0]), curve]
        if len(curve) == 1:
            pieces.append([curve])
    pieces[-1].append(corridor.line(pieces[-1][-1][-1], waypoints[-1]))
    return [np.concatenate(piece) for piece in pieces]


def _curve(
    corridor: Corridor, before: np.ndarray, corner: np.ndarray, after: np.ndarray, share: float
) -> np.ndarray:
    """The parabola that leaves one leg and joins the next, each at `share` of its length from the corner."""
    enter, leave = corner + share * (before - corner), corner + share * (after - corner)
    count = 2 * max(len(corridor.line(enter, corner)), len(corridor.line(corner, leave)))
    t = np.linspace(0, 1, count)[:, None]
    return (1 - t) ** 2 * enter + 2 * t * (1 - t) * corner + t**2 * leave
