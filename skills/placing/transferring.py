"""The three steps of which an exact placement is made."""

from collections.abc import Callable, Generator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ...common.errors import GrasptreeError
from ...common.poses import inverse, pose
from ...perception.scene import Scene, SceneObject
from ...robots.carried import PADDING
from ...robots.collision.boxes import Boxes
from ..engine.node import Failure
from ..engine.tracking import FELL
from ..learning.record_feedback import RecordFeedback
from ..manipulation.execute_grasp import ExecuteGrasp
from ..manipulation.verify_lift import VerifyLift
from ..planning.plan_grasps import PlanGrasps
from ..planning.rank_grasps import RankGrasps
from ..planning.select_planner import SelectPlanner
from .destination import Destination
from .inspecting import Inspecting

if TYPE_CHECKING:
    from ...grasping.placement.regrasp import Regrasp
    from ...grasping.placement.site import Site
    from ...perception.recognition.locating import Locator
    from ...perception.recognition.workpiece import Located

FRAMES = 4  # that are averaged, where a fraction of a millimetre tells an object's poses apart
TOUCH = 0.25  # of the cell's contact force, at which the load has met its support


class Slipped(GrasptreeError):
    """A grasp has failed, and the hand is open and out of the view."""

    def __init__(self, failure: Failure) -> None:
        super().__init__(failure.reason)
        self.kind = failure.kind


class Transferring(Destination, Inspecting):
    """Each raises `NoRoom` if it fails."""

    def take(
        self, scene: Scene, locate: "Located | Callable[[SceneObject], Located]", site: "Site"
    ) -> Generator[None, None, "Located"]:
        """Pick an object up, by a grasp that serves its next stop. Raises `Slipped`."""
        from ._choosing import choose

        keys: dict[str, Any] = {"scene": scene, "grasps": []}
        for skill in (SelectPlanner(), PlanGrasps(), RankGrasps()):
            keys = (yield from self.perform(skill, **keys)).blackboard
        attempts, find = [*self.context.attempts], locate if callable(locate) else lambda _: locate
        located, grasp, motion = yield from self.plan(
            scene, lambda planner: choose(planner, scene, keys["grasps"], find, site, attempts)
        )
        self.context.no_grasp = False
        self.context.emit("reachability", scene=scene, checked=len(keys["grasps"]), grasp=grasp, rejected={})
        step: Any = yield from self.perform(ExecuteGrasp(), scene=scene, grasp=grasp, motion=motion)
        if not step.failure:
            step = yield from self.perform(VerifyLift(), **step.blackboard)
        yield from self.perform(RecordFeedback(), **step.blackboard)
        if step.failure:
            yield from self.let_go()
            yield from self._out_of_view(scene)
            raise Slipped(step.failure)
        return located

    def set_down(self, regrasp: "Regrasp") -> Generator[None, None, tuple["Located", bool]]:
        """Put the load at its next stop. Returns how it should stand there, and whether that is its site."""
        from ...robots.motion.set_down import released

        context, cell, max_tilt, scene = self.context, self.context.cell, self.max_tilt, regrasp.others
        yield from self._measure(regrasp)
        T_object_grasp = inverse(regrasp.located.T_world_object) @ context.carried.T_world_grasp
        stop, T_world_object, moves = yield from self.plan(
            scene, lambda planner: regrasp.plan_release(planner, T_object_grasp, max_tilt)
        )
        context.tracker.bound_for = (
            self.at if stop.final and isinstance(self.at, str) and not self.on else None
        )
        yield from self.follow(moves.transit)
        yield from self._require_hold()
        with context.tracker.releasing("delivered" if stop.final else "put_back"):
            before, limit = cell.arm.force(), TOUCH * cell.spec.limits.contact_force
            if (yield from self.follow(moves.descent, guarded=True)):
                yield from self.follow(
                    moves.touch, until=lambda: before is not None and (cell.arm.force() - before)[2] > limit
                )
            yield from self.let_go(released(cell.robot, cell.hand.state().width))
        away, speed = stop.way_out(cell.tool_pose(), T_world_object), cell.spec.limits.approach_speed
        yield from self.follow(
            (yield from self.plan(scene, lambda planner: planner.along([away], speed, touch=True)))
        )
        piece = regrasp.piece
        expected = replace(
            regrasp.located, T_world_object=T_world_object, seen=piece.shape.moved(T_world_object)
        )
        yield from self._out_of_view(_with(scene, np.vstack([expected.seen.points, expected.corners])))
        return expected, stop.final

    def look_for(
        self, expected: "Located", regrasp: "Regrasp", locator: "Locator", id: int
    ) -> Generator[None, None, tuple[Scene, "Located | None"]]:
        """The object in a new look, and a scene in which it is the only one."""
        from ...perception.recognition.lookalikes import is_ambiguous
        from ...robots.collision.obstacles import OWN_POINTS

        frames = FRAMES if (yield from self.think(is_ambiguous, expected.piece)) else 1
        views = yield from self.steady_views(frames)
        others = replace(regrasp.others, cloud=replace(regrasp.others.cloud, views=views))
        floor = max(expected.corners[:, 2].min(), regrasp.obstacles.table_height)
        cell = self.context.cell
        arm = cell.robot.body(cell.hand.state().width).boxes(cell.arm.joints())
        is_fixed = partial(Boxes.joined(regrasp.obstacles.boxes, arm).contain, margin=OWN_POINTS)
        if (located := (yield from self.think(locator.again, others, expected, floor, is_fixed))) is None:
            return others, None
        seen = located.seen
        scene = replace(_with(others, seen.points), objects=(SceneObject(id, seen.points, seen.normals),))
        self.context.emit("scene", scene=scene)
        return scene, located

    def _measure(self, regrasp: "Regrasp") -> Generator[None, None, None]:
        """Locate the load in the hand, at the slant at which it is likely to be set down."""
        from ...perception.recognition.lookalikes import is_ambiguous

        context, piece = self.context, regrasp.piece
        yield from self._require_hold()
        T_world_grasp = context.carried.T_world_grasp
        T_grasp_object = inverse(T_world_grasp) @ regrasp.located.T_world_object
        low, high = piece.bounds
        box = Boxes(T_grasp_object @ pose(position=(low + high) / 2)[None], (high - low)[None] / 2 + PADDING)
        surface = piece.shape.moved(T_grasp_object)
        context.carried = carried = replace(context.carried, box=box, points=surface.points)
        near = yield from self.plan(
            regrasp.others, lambda planner: regrasp.likely_release(planner, inverse(T_grasp_object))
        )
        vague = piece.name is None or (yield from self.think(is_ambiguous, piece))
        yield from self.locate_in_hand(carried, surface, piece.whole, near, self.max_tilt, vague)
        yield from self._require_hold()

    def _require_hold(self) -> Generator[None, None, None]:
        from ...grasping.placement.site import NoRoom

        if not (yield from self.still_holding()):
            yield from self.let_go()
            raise NoRoom(FELL, "dropped")

    def _out_of_view(self, scene: Scene) -> Generator[None, None, None]:
        vantage = self.context.cell.spec.vantage
        yield from self.follow((yield from self.plan(scene, lambda planner: planner.to(vantage))))


def _with(scene: Scene, points: np.ndarray) -> Scene:
    return replace(scene, cloud=replace(scene.cloud, points=np.concatenate([scene.cloud.points, points])))
