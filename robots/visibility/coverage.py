"""How much of a cell's pick area its cameras cover, from its file alone."""

from collections.abc import Mapping

import numpy as np

from ...config.cell import CellSpec
from ...perception.area import Area
from ...perception.blind_spots import BlindSpots
from ...perception.depth import Intrinsics
from ...perception.scene import Plane
from ..robot import Robot
from .next_best_view import in_sight, lookouts

LOOKS = 3  # beyond the first, as in the shipped trees
WIDE_LENS = Intrinsics(640, 480, 337.0, 337.0, 319.5, 239.5)  # 87° across


def blind_spots(spec: CellSpec, lenses: Mapping[str, Intrinsics]) -> tuple[BlindSpots, BlindSpots]:
    """What the cameras miss with the arm at its vantage, and what they still miss after it has moved."""
    robot = Robot(spec)
    body = robot.body(spec.hand.model.opening)
    area = Area(spec.search_bounds, tuple(spec.fixtures.values()))
    left = [BlindSpots.all_of(area, Plane(np.array([0.0, 0, 1]), -spec.table_height))]
    postures = robot.postures(spec.vantage, robot.kinematics.ready) or [robot.kinematics.ready]
    while postures and len(left) <= 1 + LOOKS:
        left.append(unseen := left[-1].without(in_sight(robot, body, postures[0], left[-1].points, lenses)))
        postures = lookouts(robot, body, postures[0], unseen, lenses) if unseen else []
    return left[1], left[-1]
