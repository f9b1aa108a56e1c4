"""The postures that a move may pass through."""

import numpy as np

from .collision_model import FIXTURE, SCENE, TABLE, CollisionModel

RESOLUTION = 0.025  # m that any part of the robot moves at most between two postures that are tested
TAPER = 0.1  # m of clearance asked for each radian away from an end that has less


class Corridor:
    """The postures that a move may pass through.

    It keeps the cell's clearance from obstacles, except near an end of the move that has less itself.
    With `max_tilt` (rad), what points up in the hand at the start stays that close to pointing up.
    """

    def __init__(
        self, space: CollisionModel, start: np.ndarray, goal: np.ndarray, max_tilt: float | None
    ) -> None:
        self.space, self.start, self.goal, self.max_tilt = space, start, goal, max_tilt
        self._ends = np.array([start, goal])
        self._at_ends = space.gaps(self._ends) - 0.001
        self._wanted = np.zeros(self._at_ends.shape[1])
        self._wanted[[TABLE, FIXTURE, SCENE]] = space.horizon
        self._up = space.robot.kinematics.forward(start)[2, :3]

    def admits(self, path: np.ndarray) -> bool:
        """A few of the postures are tested first, since most paths that fail do so at many."""
        return (len(path) < 32 or self._admits(path[4::8])) and self._admits(path)

    def _admits(self, path: np.ndarray) -> bool:
        if self.max_tilt is not None:
            upright = self.space.robot.kinematics.forward(path)[:, 2, :3] @ self._up
            if upright.min() < np.cos(self.max_tilt):
                return False
        away = np.linalg.norm(path[:, None] - self._ends, axis=2)
        tapered = (self._at_ends + TAPER * away[..., None]).min(axis=1)
        return bool((self.space.gaps(path) >= np.minimum(tapered, self._wanted)).all())

    def line(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """Postures on the straight line between two, close enough together to be tested."""
        steps = np.ceil(abs(end - start) @ self.space.robot.levers / RESOLUTION)
        return np.linspace(start, end, int(steps) + 2)
