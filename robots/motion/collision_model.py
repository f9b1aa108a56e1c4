"""The joint positions in which the robot touches nothing."""

import numpy as np

from ..arms.body import Body, sharp
from ..collision.distance import pair_gaps, point_gaps
from ..collision.obstacles import Obstacles
from ..robot import Robot
from .results import Unreachable

CAUSES = (
    "would leave the workspace",
    "would hit the table",
    "would hit a fixture",
    "would hit the robot itself",
    "would hit something in the scene",
)
WORKSPACE, TABLE, FIXTURE, SELF, SCENE = range(len(CAUSES))
LINK_MARGIN = 0.005  # m that the arm's links keep from obstacles in any move: only the hand is meant to touch


class CollisionModel:
    """One shape of the robot among one set of obstacles."""

    def __init__(self, robot: Robot, body: Body, obstacles: Obstacles) -> None:
        self.robot, self.body, self.obstacles = robot, body, obstacles
        self.horizon = robot.spec.limits.clearance
        self._moving = np.flatnonzero(body.links > 0)  # the base is bolted to what it touches
        # A first link that only swivels stays as high as it was mounted, though its capsules may bulge lower.
        self._lowered = body.links[self._moving] >= (2 if robot.kinematics.upright else 1)
        self._sizes = np.concatenate([body.sizes, sharp(obstacles.boxes)])
        boxes = range(len(body.sizes), len(self._sizes))
        against = np.array([(part, box) for part in self._moving for box in boxes], int).reshape(-1, 2)
        self._own = _pairs_that_can_meet(robot, body)
        self._pairs = np.concatenate([self._own, against])
        self._excused = np.zeros(len(self._own))
        self._margins = LINK_MARGIN * (np.arange(len(body.sizes)) < len(robot.spec.arm.model.capsules))

    def gaps(self, path: np.ndarray) -> np.ndarray:
        """For each posture, the metres to spare before each of the `CAUSES`, up to `horizon`."""
        parts, boxes = self.body.poses(path), self.obstacles.boxes.poses
        solids = np.concatenate([parts, np.broadcast_to(boxes, (len(path), *boxes.shape))], axis=1)
        pairs = pair_gaps(solids, self._sizes, self._pairs, self.horizon + 2 * LINK_MARGIN)
        moving, sizes = parts.take(self._moving, axis=1), self.body.sizes[self._moving]
        lowest = moving[..., 2, 3] - (abs(moving[..., 2, :3]) * sizes[:, :3]).sum(axis=2) - sizes[:, 3]
        tips = self.robot.kinematics.forward(path)[:, :3, 3]
        low, high = self.robot.spec.workspace.bounds
        gaps = np.empty((len(path), len(CAUSES)))
        gaps[:, WORKSPACE] = np.minimum(tips - low, high - tips).min(axis=1)
        gaps[:, TABLE] = lowest[:, self._lowered].min(axis=1) - self.obstacles.table_height
        fixtures = (pairs - self._margins[self._pairs[:, 0]])[:, len(self._own) :]
        gaps[:, FIXTURE] = fixtures.min(axis=1, initial=self.horizon)
        gaps[:, SELF] = (pairs[:, : len(self._own)] + self._excused).min(axis=1, initial=self.horizon)
        sizes[:, 3] += self._margins[self._moving]
        gaps[:, SCENE] = point_gaps(moving, sizes, self.obstacles.clumps, self.horizon)
        return np.minimum(gaps, self.horizon)

    def require(self, path: np.ndarray, least: np.ndarray | float = 0.0) -> None:
        """Raise `Unreachable` unless all along `path` there are `least` metres to spare, for each cause."""
        short = (self.gaps(path) < least).any(axis=0)
        if short.any():
            raise Unreachable(CAUSES[short.argmax()])

    def excuse_load(self, joints: np.ndarray) -> None:
        """The load's box is larger than the load: it may reach as far into a link as it does at `joints`."""
        gaps = pair_gaps(self.body.poses(joints[None]), self.body.sizes, self._own, self.horizon)[0]
        self._excused = ((gaps < 0) & (self._own[:, 1] == len(self.body.sizes) - 1)) * (LINK_MARGIN - gaps)

    def no_worse_than(self, joints: np.ndarray) -> np.ndarray:
        """The `least` for a move that starts at `joints`, where the robot may be touching something."""
        return np.minimum(self.gaps(joints[None])[0] - 0.0005, 0)


def _pairs_that_can_meet(robot: Robot, body: Body) -> np.ndarray:
    """Neighbouring links may touch, as may those that the arm lists, and capsules that do at ready."""
    pairs = np.ascontiguousarray(np.argwhere(body.links[:, None] + 1 < body.links))
    apart = pair_gaps(body.poses(robot.kinematics.ready[None]), body.sizes, pairs, 1.0)[0] > 0
    for listed in robot.spec.arm.model.may_touch:
        apart &= (body.links[pairs] != sorted(listed)).any(axis=1)
    return pairs[apart | (pairs[:, 1] >= len(robot.spec.arm.model.capsules))]
