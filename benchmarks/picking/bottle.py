"""The `bottle` protocol: what recognition gains on a clear bottle, of which depth shows only the label."""

import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import trimesh

from ...common.errors import InputError
from ...common.poses import inverse, transform
from ...config.scene import SceneSpec
from ...perception.cloud import Cloud
from ...perception.recognition.completion import complete
from ...perception.recognition.matching import recognize
from ...perception.recognition.models import KnownObject
from ...perception.scene import Scene
from ...perception.segment import segment
from ...planners.selection import select_planners
from ...robots.sim.families import generate
from ...robots.sim.objects.sizing import sized
from ...robots.sim.rig import WORKSPACE, Rig
from ..protocol import RoundProtocol
from ..results import Report, Round, Try, rate_line

TASK = "pick"
LABEL = (0.2, 0.5)  # of the bottle's height
KNOWN = ("bottle", "box", "mug")  # the bottle on the table, and two models that must not match it


def capture_label(rig: Rig) -> Cloud:
    """One view of the rig's only object, which returns no depth above or below its label."""
    cloud = rig.capture()
    (view,), truth = cloud.views, rig.camera.truth
    assert truth is not None
    on_bottle = truth.labels == 0
    points = view.intrinsics.rays[on_bottle] * truth.depth[on_bottle][:, None]
    heights = transform(inverse(rig.world.pose(0)) @ rig.camera.true_pose(), points)[:, 2]
    low, high = np.multiply(LABEL, rig.world.objects[0].vertices[:, 2].max())
    depth = view.depth.copy()
    depth[on_bottle] = np.where((heights > low) & (heights < high), depth[on_bottle], np.nan)
    return Cloud.fuse([replace(view, depth=depth)], cloud.up)


class Bottle(RoundProtocol):
    """A clear bottle, standing or dropped, grasped with its model and without. No grasp is a failure."""

    def check(self) -> None:
        select_planners(TASK, self.settings.hand, self.settings.planner)
        if self.settings.objects is not None:
            raise InputError("the bottle protocol generates its bottles, so it cannot go with --objects")

    def play(self, number: int) -> Round:
        settings, rng = self.settings, np.random.default_rng((self.settings.seed, number))
        stock = SceneSpec(conditions=settings.conditions)
        models = [sized(generate(family, rng), settings.hand, stock) for family in KNOWN]
        known = [KnownObject.of(model.name, trimesh.Trimesh(model.vertices, model.faces)) for model in models]
        rig = Rig(settings.hand, models[:1], "pile" if number % 2 else "packed", rng, settings.conditions)
        scene = segment(capture_label(rig), WORKSPACE)
        start = time.perf_counter()
        matches = recognize(scene, known)
        whole = complete(scene, matches)
        seconds = time.perf_counter() - start
        aided, unaided = (self._try(rig, each) for each in (whole, scene))
        names = {match.known.name for match in matches}
        counts = {
            "unaided_successes": int(unaided.success),
            "recognized": int(models[0].name in names),
            "mistaken": len(names - {models[0].name}),
        }
        return Round(1, int(aided.success), [aided], "one attempt", [seconds], counts=counts)

    def report(self, rounds: Sequence[Round]) -> Report:
        report = super().report(rounds)
        record = report.record
        report.lines[2:3] = [
            rate_line("unaided", record["unaided_successes"], len(rounds)),
            rate_line("known", record["recognized"], len(rounds)),
            f"mistaken  for another model {record['mistaken']} times",
        ]
        return report

    def _try(self, rig: Rig, scene: Scene) -> Try:
        grasps = self.settings.pipeline(task=TASK, seed=0).propose(scene).grasps
        if not grasps:
            return Try("no grasp offered")
        cause = rig.try_grasp(grasps[0], quick=False).cause
        return Try(cause and cause.value, rig.world.objects[0].name, grasps[0].planner, grasps[0].score)
