"""Move an object out of a heap."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...robots.motion.results import Delivery, Unreachable
from ..engine.skill import Status, Steps
from .delivering import Delivering

if TYPE_CHECKING:
    from ...robots.carried import Carried
    from ...robots.motion.planner import MotionPlanner

TURNS = np.radians([180, 135, -135, 90, -90, 0])  # that are tried, about the vertical
CRAMPED = 0.27  # m from the base, within which the folded arm leaves few ways to grasp


class SetAside(Delivering):
    """Set the object down on a free spot of the pick area, turned round to show its other side."""

    def describe(self) -> str:
        return "the move aside"

    def act(self) -> Steps:
        if (carried := self.context.carried) is None:
            return self.fail("the hand holds nothing to set aside", "empty_hand")
        radius = float(carried.box.halves[0, :2].max())
        spot, delivery = yield from self.plan(carried.scene, partial(_to_free_spot, carried, radius))
        status = yield from self.deliver(carried.scene, lambda _: delivery, outcome="put_back")
        if status is Status.SUCCESS:
            self.context.set_aside.add(spot, radius)
        return status


def _to_free_spot(carried: Carried, radius: float, planner: MotionPlanner) -> tuple[np.ndarray, Delivery]:
    """Not where it was, near the base, or straight under the camera, where it would show no sides."""
    from ...grasping.placement.staging import free_spots
    from ...robots.collision.obstacles import Obstacles

    cloud, angles = carried.scene.cloud, np.radians(np.arange(0, 360, 10))
    ring = CRAMPED * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    seen = Obstacles.of(planner.robot.spec, carried.scene)
    avoided = replace(seen, points=np.vstack([seen.points, cloud.viewpoint, ring]))
    complaint = Unreachable("finds no free spot in the pick area")
    for spot in free_spots(planner.robot.spec, avoided, cloud, radius):
        try:
            return spot, planner.onto(tuple(spot), yaws=TURNS)
        except Unreachable as error:
            complaint = error
    raise complaint
