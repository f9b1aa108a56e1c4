"""The `speed` protocol."""

import json
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial
from itertools import cycle
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from pydantic import Field

from ...common.errors import InputError
from ...common.progress import progress_bar
from ...config.scene import RigConditions
from ...config.spec import Spec
from ...grasping.grasp import Grasp
from ...perception.anywhere import perceive
from ...perception.area import Area
from ...perception.cloud import Cloud
from ...perception.files import read_cloud
from ...perception.scene import Scene
from ...perception.segment import segment
from ...planners.planner import PLANNERS
from ...planners.selection import AUTO, select_planners
from ...planning.pipeline import Pipeline
from ...robots.motion.planner import MotionPlanner
from ...robots.sim.cell import SimCell
from ...robots.sim.rig import make_rig
from ...robots.sim.tote import TOTE_VIEW
from ...robots.visibility.sight import own_points
from ...skills.planning.check_reachability import first_reachable
from ..protocol import Protocol
from ..results import Report
from ..yardstick import CAPTURE, find_capture, warm_seconds, yardstick

NO_YARDSTICK = f"seconds only: a yardstick is measured on {CAPTURE}, so give its path with --yardstick"


class SpeedOptions(Spec):
    yardstick: Path | None = Field(None, description=f"Where {CAPTURE} is, if not beside --objects.")
    capture: Path | None = Field(None, description="The file to plan on, if not the yardstick's.")
    tote: bool = Field(False, description="Plan on full totes of the tote protocol, one for each run.")
    task: str = Field("pick", description="The task to plan for.")
    repeats: int = Field(5, ge=1, description="Timed runs of each stage.")


class Speed(Protocol):
    """The warm time of each stage and planner, from a file to ranked grasps, in yardsticks."""

    Options = SpeedOptions

    def run(self) -> Report:
        settings, options = self.settings, self.options
        if settings.scheduler or settings.rounds or settings.attempts:
            raise InputError(
                "speed times this machine alone, and has --repeats in place of rounds or attempts"
            )
        if options.tote and options.capture:
            raise InputError("--tote makes its own captures, so it cannot go with --capture")
        select_planners(options.task, settings.hand, settings.planner)
        standard = options.yardstick or find_capture(settings.objects)
        unit = yardstick(standard, options.repeats) if standard else None
        with TemporaryDirectory() as folder:
            file = None if options.tote else options.capture or standard
            files = [file] if file else self._simulated_captures(Path(folder))
            stages, planners, refused = self._measure(files)
        record = {
            "protocol": settings.protocol,
            "planner": settings.planner,
            "hand": settings.hand.name,
            "file": files[0].name,
            "plan_seconds": planners[settings.planner]["total"],
            "yardstick_seconds": unit,
            "unit": "yardsticks" if unit else "seconds",
            "stages": _in_units(stages, unit),
            "planners": {name: _in_units(times, unit) for name, times in planners.items()},
            "refused": refused,
            "note": None if unit else NO_YARDSTICK,
        }
        return Report(record, _table(record))

    def _measure(
        self, files: Sequence[Path]
    ) -> tuple[dict[str, float], dict[str, dict[str, float]], dict[str, str]]:
        clouds = [read_cloud(file) for file in files]
        scenes = [perceive(cloud) for cloud in clouds]
        stages = {"read": self._timed(read_cloud, files), "segment": self._timed(perceive, clouds)}
        names = [AUTO, *PLANNERS.names()] if self.settings.planner == AUTO else [self.settings.planner]
        planners, refused = {}, {}
        with progress_bar("Timing the planners", len(names)) as advance:
            for name in names:
                try:
                    pipeline = self.settings.pipeline(planner=name, task=self.options.task)
                except InputError as error:
                    refused[name] = str(error)
                else:
                    planners[name] = self._times_of(pipeline, files, scenes)
                advance()
        reachability = warm_seconds(self._reaching(), self.options.repeats)
        return stages | {"reachability": reachability}, planners, refused

    def _times_of(
        self, pipeline: Pipeline, files: Sequence[Path], scenes: Sequence[Scene]
    ) -> dict[str, float]:
        proposed = [(pipeline.propose(scene), scene) for scene in scenes]
        return {
            "plan": self._timed(pipeline.propose, scenes),
            "rank": self._timed(lambda pair: pipeline.rank(*pair), proposed),
            "total": self._timed(partial(_from_file, pipeline), files),
        }

    def _timed(self, action: Callable[[Any], object], inputs: Sequence[object]) -> float:
        each = cycle(inputs)
        return warm_seconds(lambda: action(next(each)), self.options.repeats)

    def _reaching(self) -> Callable[[], object]:
        """A file has no arm in it, so this stage is timed on a simulated cell's first scene."""
        cell = SimCell(self.settings.cell(), self.settings.seed)
        cloud = Cloud.fuse([cell.capture(name) for name in cell.cameras], np.array([0.0, 0, 1]))
        joints, hand = cell.arm.joints(), cell.hand.state()
        own = own_points(cell.robot.body(hand.width, hand.joints), joints[None], cloud.points)
        scene = segment(cloud.select(~own), Area(cell.spec.search_bounds, tuple(cell.spec.fixtures.values())))
        pipeline = self.settings.pipeline(planner=AUTO)
        grasps = pipeline.rank(pipeline.propose(scene), scene)
        return lambda: first_reachable(MotionPlanner(cell.robot, scene, joints, hand), scene, grasps)

    def _simulated_captures(self, folder: Path) -> list[Path]:
        """One pile, or a tote for each run: some heaps take twice as long as others."""
        settings, tote = self.settings, self.options.tote
        scene = "tote" if tote else "pile"
        conditions = RigConditions(**TOTE_VIEW, true_size=True) if tote else None
        files = []
        for number in range(self.options.repeats if tote else 1):
            rig = make_rig(scene, settings.hand, (settings.seed, number), settings.objects, conditions)
            view, file = rig.capture().views[0], folder / str(number) / f"simulated_{scene}.npy"
            file.parent.mkdir()
            np.save(file, view.depth)
            file.with_suffix(".intrinsics.json").write_text(json.dumps(asdict(view.intrinsics)))
            files.append(file)
        return files


def _from_file(pipeline: Pipeline, file: Path) -> list[Grasp]:
    scene = perceive(read_cloud(file))
    return pipeline.rank(pipeline.propose(scene), scene)


def _in_units(seconds: dict[str, float], unit: float | None) -> dict[str, float]:
    return {name: round(taken / (unit or 1), 4) for name, taken in seconds.items()}


def _table(record: dict[str, Any]) -> list[str]:
    return [
        f"speed: {record['file']}, hand {record['hand']}, warm medians in {record['unit']}",
        record["note"] or f"one yardstick is {record['yardstick_seconds']:.3f} s",
        "",
        *(f"{name:<13}{value:8.3f}" for name, value in record["stages"].items()),
        "",
        f"{'planner':<13}{'plan':>8}{'rank':>8}  file to ranked grasps",
        *(
            f"{name:<13}{times['plan']:8.3f}{times['rank']:8.3f}{times['total']:8.3f}"
            for name, times in record["planners"].items()
        ),
        *(f"{name:<13}   {reason}" for name, reason in record["refused"].items()),
    ]
