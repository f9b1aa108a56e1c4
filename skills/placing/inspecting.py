"""What the skills that look at a held object share."""

from collections.abc import Generator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...perception.depth import DepthImage
from ...robots.carried import Carried
from ..motion.moving import Moving
from ..perception.capture_cloud import CaptureCloud

if TYPE_CHECKING:
    from ...perception.recognition.models import Shape
    from ...robots.in_hand import Slip

FLICKER = 0.015  # m between a pixel's depths
SWAYING_SECONDS = 0.1  # after a move, before the image


class Inspecting(Moving):
    def locate_in_hand(
        self,
        carried: Carried,
        surface: "Shape | None" = None,
        whole: bool = False,
        T_world_near: np.ndarray | None = None,
        max_tilt: float | None = None,
        vague: bool = False,
    ) -> Generator[None, None, "Slip"]:
        """Show the load to the cameras, and correct `context.carried` by what they and the hand measure.

        `surface` is expected in the grasp frame, by default as it was seen before the pick. The hand is
        held at the slant of `T_world_near`, by default its present one.
        """
        from ...robots.in_hand import estimate_slip, expected_surface, held_surface
        from ...robots.motion.showing import plan_showing

        cell = self.context.cell
        expected = expected_surface(carried) if surface is None else surface
        near = cell.tool_pose() if T_world_near is None else T_world_near
        cameras = zip(cell.spec.cameras.values(), carried.scene.cloud.views, strict=False)
        if len(expected) and (fixed := [view for camera, view in cameras if camera.mount == "fixed"]):
            move = yield from self.plan(
                carried.scene, lambda planner: plan_showing(planner, expected, fixed, near, max_tilt)
            )
            if move is not None:
                yield from self.follow(move)
        yield from self.sleep(SWAYING_SECONDS)
        yield from self.fingers_at_rest()
        views = yield from self.steady_views()
        robot, joints, hand = cell.robot, cell.arm.joints(), cell.hand.state()

        def measure() -> "Slip":
            seen = held_surface(robot, joints, hand, expected, views)
            return estimate_slip(expected, seen, robot.hand, hand.width, whole, vague)

        slip = yield from self.think(measure)
        self.context.carried = carried.slipped(slip.T_now_before)
        return slip

    def steady_views(self, frames: int = 1) -> Generator[None, None, tuple[DepthImage, ...]]:
        """What each camera shows, as the mean of some frames. A pixel that flickers is left out."""
        looks = []
        for _ in range(frames):
            looks.append((yield from self.perform(CaptureCloud(partial=True))).cloud.views)
        return tuple(map(_mean, zip(*looks, strict=True)))


def _mean(views: Sequence[DepthImage]) -> DepthImage:
    depths = np.array([view.depth for view in views])
    return replace(views[0], depth=np.where(np.ptp(depths, axis=0) < FLICKER, depths.mean(axis=0), np.nan))
