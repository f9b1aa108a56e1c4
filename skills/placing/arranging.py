"""Bring an object to an exact place: grasp, measure, set down, look, and if need be grasp again."""

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...perception.scene import Scene, SceneObject
from ...robots.carried import Carried
from ..engine.skill import Status, Steps
from .destination import TOLERANCE
from .transferring import Slipped, Transferring

if TYPE_CHECKING:
    from ...grasping.placement.regrasp import Regrasp
    from ...grasping.placement.site import Site
    from ...perception.recognition.locating import Locator
    from ...perception.recognition.workpiece import Located, Miss

MOST_GRASPS = 7
SYSTEMATIC = 0.008  # m: a smaller miss comes of how the object settles and is seen, and would come again
MEASURED_SHARE = 0.6  # of a tolerance, that a measured miss may take: the rest is for the calibration
FUSSY_SHARE, FUSSY_TRIES = 0.45, 2  # in the first tries, as the next is likely to do better


class Arranging(Transferring):
    fails = (
        *Transferring.fails,
        "occupied",
        "too_small",
        "misplaced",
        "no_match",
        "no_grasp",
        "contact",
        "hand_full",
    )

    def arrange(self, scene: Scene, held: Carried | None = None) -> Steps:
        """Place what is `held`, or else pick one of the scene's objects and place that."""
        from ...grasping.placement.regrasp import Regrasp
        from ...grasping.placement.site import NoRoom

        cell, locator = self.context.cell, (yield from self.locator())
        try:
            site = self.site(scene)

            def locate(item: SceneObject) -> "Located":
                return locator.in_scene(held.scene if held else scene, item, cell.spec.table_height)

            located = (
                (yield from self.think(locate, held.item))
                if held
                else (yield from self.take(scene, locate, site.aim))
            )
            return (
                yield from self._bring(
                    (yield from self.think(Regrasp, cell.robot, scene, located, site.aim)), site, locator
                )
            )
        except (NoRoom, Slipped) as error:
            return self.fail(str(error), error.kind)

    def _bring(self, regrasp: "Regrasp", site: "Site", locator: "Locator") -> Steps:
        """From the first lift on. A grasp that fails is followed by a look too, and by another."""
        from ...grasping.placement.regrasp import Regrasp
        from ...grasping.placement.site import NoRoom, in_view

        context, aim, attempt = self.context, regrasp.site, self.context.tracker.attempt
        id, expected, at_site = (attempt and attempt.grasp.object) or 0, regrasp.located, False
        grasps = tries = 1
        while True:
            if lifted := context.carried is not None:
                expected, at_site = yield from self.set_down(regrasp)
            scene, located = yield from self.look_for(expected, regrasp, locator, id)
            if located is None and at_site and not in_view(site.position, scene.cloud):
                context.emit(
                    "log", message=f"{self.name}: no camera sees {site.name}, so it is not confirmed"
                )
                return self._done(
                    site, SceneObject(id, expected.seen.points, expected.seen.normals), expected
                )
            if located is None:
                return self.fail("the object is not where it was set down", "misplaced")
            if not located.sure and not expected.sure:
                return self.fail(f"the object matches no mesh in {self.models}", "no_match")
            miss = yield from self.think(site.miss, located)
            if located.sure and self._is_close(miss, fussy=tries <= FUSSY_TRIES and grasps < MOST_GRASPS):
                return self._done(site, scene.objects[0], located)
            if lifted and at_site and miss.distance < SYSTEMATIC:
                tries += 1  # so that it aims off by the mean error, of which a part is chance
                aim = replace(aim, position=aim.position - np.append(miss.offset, 0) / tries)
            try:
                if (grasps := grasps + 1) > MOST_GRASPS:
                    raise NoRoom(f"{MOST_GRASPS} grasps did not bring it there", "no_grasp")
                with suppress(Slipped):
                    yield from self.take(scene, expected := located, aim)
                regrasp = yield from self.think(Regrasp, context.cell.robot, scene, located, aim)
            except NoRoom as error:
                if not at_site:
                    raise
                return self.fail(f"the object is {miss} in {site.name}, and {error}", "misplaced")

    def _is_close(self, miss: "Miss", fussy: bool) -> bool:
        return (
            miss.distance <= (FUSSY_SHARE if fussy else MEASURED_SHARE) * (self.tolerance or TOLERANCE)
            and max(miss.tilt, miss.turn) <= MEASURED_SHARE * self.angle_tolerance
        )

    def _done(self, site: "Site", item: SceneObject, located: "Located") -> Status:
        site.fill(located.corners)
        self.placed = item
        return Status.SUCCESS
