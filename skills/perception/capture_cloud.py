"""Look at the cell."""

from collections.abc import Generator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...common.errors import DeviceFault
from ...perception.blind_spots import BlindSpots
from ...perception.cloud import Cloud
from ...perception.depth import DepthImage
from ..engine.node import UNSURE
from ..engine.skill import Input, Output, Skill, Status, Steps
from ..engine.values import Seconds

if TYPE_CHECKING:
    from ...robots.arms.body import Body
    from ...robots.cell import Cell

TRIES = 3  # for each camera: one dropped frame is no fault
ENOUGH_PIXELS = 0.05  # the share of an image that must hold a depth
GLANCE_SECONDS = 0.1  # between two tries to see past the arm
SAME_PLACE = 0.01  # m between two places of a camera
SWEEP_STEP = 0.03  # rad between the postures in which a moving arm is taken out of a cloud


class CaptureCloud(Skill):
    """Fuse the depth from the cell's cameras in the robot's base frame, without the robot's own body.

    It moves nothing. While the arm is on its way out of the view, it waits. After Segment has found
    blind spots, it adds the new images to the cloud that left them.
    """

    wait = Input(Seconds, default=0.0, doc="how long an arm that stands in the view is given to start moving")
    partial = Input(bool, default=False, doc="accept a view in which the arm hides part of the pick area")
    blind_spots = Input(BlindSpots, default=None, doc="from Segment")
    cloud = Output(Cloud)
    fails = (UNSURE,)

    _refused: BlindSpots | None = None

    def steps(self) -> Steps:
        context, cell, spots = self.context, self.context.cell, self.blind_spots
        deadline = context.now() + self.wait
        while True:
            if moving := cell.arm.moving():
                deadline = context.now() + self.wait
            if isinstance(seen := (yield from _look(self, self.partial or bool(spots))), Cloud):
                break
            yield from self.sleep(GLANCE_SECONDS)
            if not moving and context.now() > deadline:
                return self.fail(f"{seen}: StepAside first", UNSURE)
        if spots and spots.cloud and _adds_to(seen, spots):
            points = np.concatenate([spots.cloud.points, seen.points])
            seen = replace(spots.cloud, points=points, views=spots.cloud.views + seen.views)
        elif spots and spots is not self._refused:
            self._refused = spots  # only once, so that a tree with no StepAside still sees what changes
            return self.fail(
                f"an object could still lie where no camera saw ({spots}): StepAside first", UNSURE
            )
        self.cloud = seen
        return Status.SUCCESS


def _adds_to(cloud: Cloud, spots: BlindSpots) -> bool:
    """Whether it is from a new place, or shows some of what was not seen."""
    earlier = np.array([view.viewpoint for view in spots.cloud.views]) if spots.cloud else np.empty((0, 3))
    away = max(np.linalg.norm(earlier - view.viewpoint, axis=1).min(initial=np.inf) for view in cloud.views)
    return away > SAME_PLACE or spots.gain(spots.after(cloud.views)) > 0


def _look(skill: Skill, partial: bool) -> Generator[None, None, Cloud | str]:
    """The cloud, or what stands in the way of one. Devices are called on the tick, and only there."""
    from ...robots.visibility.sight import obstruction

    cell, carried = skill.context.cell, skill.context.carried
    hand, moving, before = cell.hand.state(), cell.arm.moving(), cell.arm.joints()
    body = cell.robot.body(hand.width, hand.joints, carried and carried.loosely())
    if moving and any(camera.mount == "wrist" for camera in cell.spec.cameras.values()):
        return "the wrist camera is moving"
    if not partial and (problem := obstruction(cell.robot, body, before)):
        return problem
    images = []
    for name in cell.cameras:
        images.append((yield from _image(cell, name)))
    after = cell.arm.joints()
    if (
        not partial
        and abs(after - before).max() > SWEEP_STEP
        and (problem := obstruction(cell.robot, body, after))
    ):
        return problem
    return (yield from skill.think(_without_robot, images, body, before, after))


def _image(cell: "Cell", name: str) -> Generator[None, None, DepthImage]:
    for _ in range(TRIES):
        request = cell.cameras[name].request()
        try:
            while not request.done():
                yield
        finally:
            request.cancel()
        if ((image := request.result()).depth > 0).mean() >= ENOUGH_PIXELS:
            return replace(image, T_world_camera=cell.camera_pose(name))
    raise DeviceFault(
        f"the camera '{name}' measured next to nothing in {TRIES} images; check its lens and its distance"
    )


def _without_robot(images: list[DepthImage], body: "Body", before: np.ndarray, after: np.ndarray) -> Cloud:
    """An arm that moved was somewhere along its way when each image was taken."""
    from ...robots.visibility.sight import own_points

    cloud = Cloud.fuse(images, up=np.array([0.0, 0, 1]))
    postures = np.linspace(before, after, 1 + int(np.ceil(abs(after - before).max() / SWEEP_STEP)))
    return cloud.select(~own_points(body, postures, cloud.points))
