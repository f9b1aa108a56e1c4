"""Make room for a grasp."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from ...config.spec import Positive
from ...perception.scene import Scene
from ...robots.motion.results import Unreachable
from ..engine.skill import Input, Status, Steps
from ..engine.values import Count
from ..motion.moving import STILL_FULL, Moving

if TYPE_CHECKING:
    from ...config.cell import CellSpec
    from ...planners.push import Push
    from ...robots.devices import Trajectory
    from ...robots.motion.planner import MotionPlanner

TRIED = 20  # pushes that the arm may turn out not to reach
PUSH_SPEED = 0.4  # of the approach speed, so that the object stops when the finger does
PRESS, PRESS_SPEED = 0.014, 0.004  # m and m/s, down onto an object that is to be pulled
PULL_SPEED = 0.025  # m/s
NEAR_ENOUGH, EASE_OFF = 0.01, 0.004  # m: a descent that is stopped so little short eases off, and goes on
JAMMED = 3.0  # times the contact force, at which a pull ends


class Nudge(Moving):
    """Push an object away from the basket's wall or from its neighbours, for when no grasp fits.

    Where no finger fits between it and the wall, an arm that feels forces presses on its top and pulls it.
    """

    scene = Input(Scene)
    distance = Input(Positive, default=0.05, doc="m that the object is pushed")
    limit = Input(Count, default=6, doc="pushes with no object lifted in between, after which it fails")
    moves = ("arm", "hand")
    fails = ("no_push", "unreachable", "contact", "hand_full")

    _pushes = 0
    _last_lifted: str | None = None  # an attempt's id

    def describe(self) -> str:
        return "the push"

    def act(self) -> Steps:
        context, scene, distance = self.context, self.scene, self.distance
        if self.hand_is_full():
            return self.fail(STILL_FULL, "hand_full")
        lifted = next((attempt.id for attempt in reversed(context.attempts) if attempt.lifted), None)
        self._pushes, self._last_lifted = self._pushes * (lifted in (None, self._last_lifted)), lifted
        if self._pushes >= self.limit:
            return self.fail(f"no grasp fits after {self._pushes} pushes", "no_push")
        context.cell.use(_pusher(context.cell.spec))
        can_pull = context.cell.arm.force() is not None and not self.by_suction
        found = yield from self.plan(
            scene, lambda motion_planner: _reachable_push(motion_planner, scene, distance, can_pull)
        )
        if found is None:
            return self.fail(
                "no grasp fits, and no finger can get behind an object to push it clear", "no_push"
            )
        push, (transit, descent, stroke) = found
        self._pushes += 1
        context.emit("push", push=push)
        context.cell.open_hand(push.width)
        yield from self.follow(transit)
        yield from self.fingers_at_rest()
        arrived = yield from self.follow(descent, guarded=True)
        if not arrived and np.linalg.norm(push.pose[:3, 3] - context.cell.tool_pose()[:3, 3]) < NEAR_ENOUGH:
            arrived, stroke = True, (yield from self._ease_off(push))
        if arrived and push.pull:
            yield from self._pull(push)
        elif arrived:
            yield from self.follow(stroke, guarded=True)
        yield from self.follow(
            (yield from self.plan(scene, lambda motion_planner: _withdraw(motion_planner, push)))
        )
        return Status.SUCCESS if arrived else self.fail("the hand met something on its way down", "contact")

    def _ease_off(self, push: Push) -> Generator[None, None, Trajectory]:
        """Rise from a floor or a top that is higher than the camera made it. Returns the new stroke."""
        scene, speed = self.scene, PUSH_SPEED * self.context.cell.spec.limits.approach_speed
        yield from self.follow(
            (yield from self.plan(scene, lambda planner: _slide(planner, [EASE_OFF * scene.up], speed)))
        )
        return (yield from self.plan(scene, lambda planner: _slide(planner, [push.stroke], speed)))

    def _pull(self, push: Push) -> Iterator[None]:
        """Press on the object's top, and drag it.

        An arm that is stopped relaxes. So the stroke goes as low again as the arm was told to be by then.
        """
        context, cell, up = self.context, self.context.cell, self.scene.up
        press = yield from self.plan(self.scene, lambda planner: _slide(planner, [-PRESS * up], PRESS_SPEED))
        free, start = np.asarray(cell.arm.force()), context.now()
        pressed = start

        def felt() -> np.ndarray:
            return np.asarray(cell.arm.force()) - free

        def presses() -> bool:
            nonlocal pressed
            pressed = context.now()
            return bool(felt() @ up > cell.spec.limits.contact_force)

        if (yield from self.follow(press, until=presses)):
            return
        down = (cell.robot.kinematics.forward(press.at(pressed - start)) - cell.tool_pose())[:3, 3]
        shifts = [down, down + push.stroke]
        stroke = yield from self.plan(self.scene, lambda planner: _slide(planner, shifts, PULL_SPEED))
        jammed = JAMMED * cell.spec.limits.contact_force
        yield from self.follow(stroke, until=lambda: bool(np.linalg.norm(felt()) > jammed))


def _pusher(cell: CellSpec) -> str:
    """The name of the hand that pushes: fingers rather than a cup."""
    return max(cell.hands, key=lambda name: cell.hands[name].model.opening)


def _slide(motion_planner: MotionPlanner, shifts: list[np.ndarray], speed: float) -> Trajectory:
    from ...robots.motion.straight import shifted

    return motion_planner.along(
        [shifted(motion_planner.T_world_grasp, shift) for shift in shifts], speed, touch=True
    )


def _reachable_push(
    motion_planner: MotionPlanner, scene: Scene, distance: float, can_pull: bool
) -> tuple[Push, list[Trajectory]] | None:
    from ...planners.push import find_pushes

    cell, complaint = motion_planner.robot.spec, None
    pushes = find_pushes(
        scene, cell.hand.model, distance, np.random.default_rng(motion_planner.seed), cell.search_bounds
    )
    for push in islice((push for push in pushes if can_pull or not push.pull), TRIED):
        for T_world_grasp in motion_planner.robot.twins(push.pose):
            try:
                return push, _moves(motion_planner, scene, push, T_world_grasp)
            except Unreachable as error:
                complaint = error
    if complaint is not None:
        raise complaint
    return None


def _moves(
    motion_planner: MotionPlanner, scene: Scene, push: Push, T_world_grasp: np.ndarray
) -> list[Trajectory]:
    """To the pre-grasp, down beside the object, and through it."""
    from ...grasping.grasp import PREGRASP_DISTANCE
    from ...robots.devices import HandState
    from ...robots.motion.planner import MotionPlanner
    from ...robots.motion.straight import shifted

    def after(joints: np.ndarray, among: Scene = scene) -> MotionPlanner:
        moved = MotionPlanner(
            motion_planner.robot, among, joints, HandState(push.width, False), seed=motion_planner.seed
        )
        moved.search = motion_planner.search  # one budget for all the pushes that are tried
        return moved

    speed = motion_planner.robot.spec.limits.approach_speed
    transit = after(motion_planner.joints).to(
        shifted(T_world_grasp, -PREGRASP_DISTANCE * T_world_grasp[:3, 2])
    )
    descent = after(transit.joints[-1]).along([T_world_grasp], speed)
    end = shifted(T_world_grasp, push.stroke)
    # The stroke may meet objects, but not even the wrist may meet the basket.
    walls = np.empty((0, 3)) if scene.basket is None else scene.basket.shell()
    bare = replace(scene, cloud=replace(scene.cloud, points=walls))
    return [transit, descent, after(descent.joints[-1], bare).along([end], PUSH_SPEED * speed)]


def _withdraw(motion_planner: MotionPlanner, push: Push) -> Trajectory:
    """Back along the fingers, and then up."""
    from ...grasping.grasp import PREGRASP_DISTANCE
    from ...robots.motion.straight import shifted

    back = shifted(motion_planner.T_world_grasp, -PREGRASP_DISTANCE * push.pose[:3, 2])
    return motion_planner.along(
        [back, shifted(back, (0, 0, 0.1))], motion_planner.robot.spec.limits.approach_speed, touch=True
    )
