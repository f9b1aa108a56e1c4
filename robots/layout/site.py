"""An arm on a bare table, and where it can put its hand."""

import numpy as np

from ...common.poses import UP, frame_along, pose, transform
from ...config.cell import BoxSpec, CellArm, CellHand, CellSpec, FixtureSpec, NamedPose
from ...config.spec import PoseSpec
from ..collision.obstacles import Obstacles
from ..motion.collision_model import CollisionModel
from ..motion.free import POSTURES
from ..robot import Robot

SHOULDER_HEIGHTS = (0.05, 0.5)  # the least and the most over the table, as shares of the arm's length


class Site:
    """Places are from the first axis: ahead, left, and up from a table `drop` m lower than usual."""

    def __init__(self, arm: CellArm, hand: CellHand, drop: float) -> None:
        model = arm.model
        pivot, shoulder = model.pivots[:2]
        lowest, highest = shoulder[2] - model.length * np.array(SHOULDER_HEIGHTS[::-1])
        self.table = round(float(np.clip(0, lowest, highest)) - drop, 3)
        self._origin = np.array([*pivot[:2], self.table])
        everywhere = 2 * model.length + 1
        self._spec = CellSpec.model_construct(
            name=model.name,
            arm=arm,
            hand=hand,
            cameras={},
            workspace=BoxSpec(min=tuple(pivot - everywhere), max=tuple(pivot + everywhere)),
            table_height=self.table,
            poses={"home": NamedPose(joints=model.ready)},
        )
        self.robot = Robot(self._spec)
        self._body = self.robot.body(hand.model.opening)
        x, y, _ = self.robot.pose("home")[:3, 3] - pivot
        self.yaw = np.pi / 2 * round(np.arctan2(y, x) / (np.pi / 2))  # a cell's boxes lie along its axes
        self.turn = PoseSpec(rpy=(0, 0, self.yaw)).matrix[:3, :3]
        frames = self.robot.kinematics.frames(np.array(model.ready))
        low = [capsule for capsule in model.capsules if capsule.link <= 1]
        ends = [
            (*transform(frames[c.link], np.array(end)) - self._origin, c.radius)
            for c in low
            for end in (c.start, c.end)
        ]
        circles = [(*((x, y) @ self.turn[:2, :2]), radius) for x, y, z, radius in ends if z + radius > 0]
        self.foot = np.reshape(circles, (-1, 3))  # that its base and first link cover: ahead, left, radius

    def at(self, *place: float) -> np.ndarray:
        return self._origin + self.turn @ place

    def box(self, low: tuple[float, ...], high: tuple[float, ...]) -> dict[str, np.ndarray]:
        corners = np.array([self.at(*low), self.at(*high)])
        return {"min": corners.min(axis=0), "max": corners.max(axis=0)}

    def space(self, *fixtures: FixtureSpec) -> CollisionModel:
        spec = self._spec.model_copy(update={"fixtures": dict(enumerate(fixtures))})
        return CollisionModel(self.robot, self._body, Obstacles.of(spec, None))

    def posture(self, space: CollisionModel, place: tuple[float, ...], lean: float = 0) -> np.ndarray | None:
        """One that touches nothing, with the hand pointing down or `lean` rad outwards from that."""
        kinematics, swing = self.robot.kinematics, np.arctan2(place[1], place[0])
        approach = PoseSpec(rpy=(0, -lean, self.yaw + swing)).matrix[:3, :3] @ -UP
        for roll in (0, np.pi / 2):
            closing = PoseSpec(rpy=(0, 0, swing + roll)).matrix[:3, :3] @ self.robot.pose("home")[:3, 1]
            T = pose(frame_along(approach, closing), self.at(*place))
            for joints in kinematics.solutions(T, next(kinematics.seeds(T)))[:POSTURES]:
                if space.gaps(joints[None]).min() >= 0:
                    return joints
        return None
