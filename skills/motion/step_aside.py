"""Clear the cameras' view."""

from contextlib import suppress
from typing import TYPE_CHECKING

from ...perception.blind_spots import BlindSpots
from ...perception.scene import Scene
from ...robots.motion.results import Unreachable
from ..engine.node import UNSURE
from ..engine.skill import InOut, Input, Status, Steps
from .moving import Moving

if TYPE_CHECKING:
    from ...robots.devices import Trajectory
    from ...robots.motion.planner import MotionPlanner

LOOKOUTS = 6  # that are tried, as the arm may turn out not to reach one


class StepAside(Moving):
    """Clear the cameras' view: move to the pose `look`, or else `home`, or to where blind spots show.

    It stays put if they see the whole pick area already.
    """

    scene = Input(Scene, default=None, doc="the obstacles; else those of the last attempt")
    blind_spots = InOut(
        BlindSpots | None, default=None, doc="from Segment; emptied if no posture shows any of them"
    )
    moves = ("arm",)
    fails = (UNSURE,)  # so that no loop takes a blocked arm for a clear table

    def describe(self) -> str:
        return f"the move to {self.context.cell.spec.vantage}"

    def act(self) -> Steps:
        if (spots := self.blind_spots) and spots.cloud is not None:
            trajectory = yield from self.plan(
                Scene(spots.cloud, None, ()), lambda motion_planner: _to_lookout(motion_planner, spots)
            )
            if trajectory is None:
                self.blind_spots = None
                return self.fail("wherever the arm can go, no camera would see more", UNSURE)
        else:
            trajectory = yield from self.plan(self.scene, _out_of_view)
        if trajectory is not None:
            yield from self.follow(trajectory)
        return Status.SUCCESS


def _out_of_view(motion_planner: "MotionPlanner") -> "Trajectory | None":
    from ...robots.visibility.sight import obstruction

    in_view = obstruction(motion_planner.robot, motion_planner.space.body, motion_planner.joints)
    return motion_planner.to(motion_planner.robot.spec.vantage) if in_view else None


def _to_lookout(motion_planner: "MotionPlanner", spots: BlindSpots) -> "Trajectory | None":
    from ...robots.visibility.next_best_view import lookouts

    views = spots.cloud.views if spots.cloud else ()
    lenses = {
        name: view.intrinsics for name, view in zip(motion_planner.robot.spec.cameras, views, strict=False)
    }
    visited = [view.viewpoint for view in views]
    for joints in lookouts(
        motion_planner.robot, motion_planner.space.body, motion_planner.joints, spots, lenses, visited
    )[:LOOKOUTS]:
        with suppress(Unreachable):
            return motion_planner.to_postures([joints])
    return None
