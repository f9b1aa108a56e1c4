"""A way round obstacles, by OMPL's RRT-Connect (Kuffner and LaValle, 2000)."""

from itertools import count
from threading import Lock
from typing import TYPE_CHECKING, Any

import numpy as np
from ompl import base, geometric, util

if TYPE_CHECKING:
    from .corridor import Corridor

# First near the two ends, where the paths that look natural are, and then anywhere.
# Effort is counted in iterations, not in seconds, so that a seed always gives the same path.
ROUNDS = ((0.5, 150), (2 * np.pi, 1000))  # rad beyond the ends' joint positions, and iterations
BUDGET = 2000  # iterations that find nothing
STRIDE = 0.6  # rad

_ONE_AT_A_TIME = Lock()  # OMPL has one seed for the whole process


class _Validator(base.MotionValidator):
    """Tests all the postures of an edge in one call."""

    def __init__(self, information: Any, corridor: "Corridor") -> None:
        super().__init__(information)
        self.corridor = corridor

    def checkMotion(self, start: Any, end: Any) -> bool:
        joints = slice(0, len(self.corridor.start))
        return self.corridor.admits(self.corridor.line(np.array(start[joints]), np.array(end[joints])))


class Search:
    """The searches of one planning call, which share a budget: a hopeless call must end, and soon."""

    def __init__(self, seed: int = 0) -> None:
        self._seed, self._left = seed, BUDGET

    def waypoints(self, corridor: "Corridor") -> np.ndarray | None:
        """From the corridor's start to its goal, with clear straight lines between them."""
        ends, (low, high) = np.array([corridor.start, corridor.goal]), corridor.space.robot.kinematics.limits
        with _ONE_AT_A_TIME:
            util.setLogLevel(util.LOG_NONE)
            util.RNG.setSeed(self._seed % 2**31 + 1)
            for beyond, iterations in ROUNDS:
                if iterations > self._left:
                    break
                lowest = np.minimum(ends.min(axis=0), np.maximum(ends.min(axis=0) - beyond, low))
                highest = np.maximum(ends.max(axis=0), np.minimum(ends.max(axis=0) + beyond, high))
                if (found := _connect(corridor, lowest, highest, iterations)) is not None:
                    return found
                self._left -= iterations
        return None


def _connect(corridor: "Corridor", low: np.ndarray, high: np.ndarray, iterations: int) -> np.ndarray | None:
    joints = slice(0, len(low))
    space, bounds = base.RealVectorStateSpace(len(low)), base.RealVectorBounds(len(low))
    bounds.low, bounds.high = low.tolist(), high.tolist()
    space.setBounds(bounds)
    information = base.SpaceInformation(space)
    information.setStateValidityChecker(lambda state: corridor.admits(np.array([state[joints]])))
    information.setMotionValidator(_Validator(information, corridor))
    information.setup()
    start, goal = information.allocState(), information.allocState()
    start[joints], goal[joints] = corridor.start.tolist(), corridor.goal.tolist()
    problem = base.ProblemDefinition(information)
    problem.setStartAndGoalStates(start, goal)
    planner = geometric.RRTConnect(information)
    planner.setRange(STRIDE)
    planner.setProblemDefinition(problem)
    done = count()
    planner.solve(base.PlannerTerminationCondition(lambda: next(done) > iterations))
    if not problem.hasExactSolution():
        return None
    path, simplifier = problem.getSolutionPath(), geometric.PathSimplifier(information)
    simplifier.reduceVertices(path)
    simplifier.partialShortcutPath(path, 12, 6)
    simplifier.reduceVertices(path)
    return np.array([state[joints] for state in path.getStates()])
