"""The `speed` protocol."""

import json
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from pydantic import Field

from ...common.errors import InputError
from ...common.progress import progress_bar
from ...config.spec import Spec
from ...grasping.grasp import Grasp
from ...perception.anywhere import perceive
from ...perception.area import Area
from ...perception.cloud import Cloud
from ...perception.files import read_cloud
from ...perception.segment import segment
from ...planners.planner import PLANNERS
from ...planners.selection import AUTO, select_planners
from ...planning.pipeline import Pipeline
from ...robots.motion.planner import MotionPlanner
from ...robots.sim.cell import SimCell
from ...robots.sim.rig import make_rig
from ...robots.visibility.sight import own_points
from ...skills.planning.check_reachability import first_reachable
from ..protocol import Protocol
from ..results import Report
from ..yardstick import CAPTURE, find_capture, warm_seconds, yardstick

NO_YARDSTICK = f"seconds only: a yardstick is measured on {CAPTURE}, so give its path with --yardstick"


class SpeedOptions(Spec):
    yardstick: Path | None = Field(None, description=f"Where {CAPTURE} is, if not beside --objects.")
    capture: Path | None = Field(None, description="The file to plan on, if not the yardstick's.")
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
        select_planners(options.task, settings.hand, settings.planner)
        standard = options.yardstick or find_capture(settings.objects)
        unit = yardstick(standard, options.repeats) if standard else None
        with TemporaryDirectory() as folder:
            file = options.capture or standard or self._simulated_capture(Path(folder))
            stages, planners, refused = self._measure(file)
        record = {
            "protocol": settings.protocol,
            "planner": settings.planner,
            "hand": settings.hand.name,
            "file": file.name,
            "plan_seconds": planners[settings.planner]["total"],
            "yardstick_seconds": unit,
            "unit": "yardsticks" if unit else "seconds",
            "stages": _in_units(stages, unit),
            "planners": {name: _in_units(times, unit) for name, times in planners.items()},
            "refused": refused,
            "note": None if unit else NO_YARDSTICK,
        }
        return Report(record, _table(record))

    def _measure(self, file: Path) -> tuple[dict[str, float], dict[str, dict[str, float]], dict[str, str]]:
        timed = partial(warm_seconds, repeats=self.options.repeats)
        cloud = read_cloud(file)
        scene = perceive(cloud)
        stages = {"read": timed(lambda: read_cloud(file)), "segment": timed(lambda: perceive(cloud))}
        names = [AUTO, *PLANNERS.names()] if self.settings.planner == AUTO else [self.settings.planner]
        planners, refused = {}, {}
        with progress_bar("Timing the planners", len(names)) as advance:
            for name in names:
                try:
                    pipeline = self.settings.pipeline(planner=name, task=self.options.task)
                except InputError as error:
                    refused[name] = str(error)
                else:
                    planners[name] = {
                        "plan": timed(partial(pipeline.propose, scene)),
                        "rank": timed(partial(pipeline.rank, pipeline.propose(scene), scene)),
                        "total": timed(partial(_from_file, pipeline, file)),
                    }
                advance()
        return stages | {"reachability": timed(self._reaching())}, planners, refused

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

    def _simulated_capture(self, folder: Path) -> Path:
        settings = self.settings
        view = make_rig("pile", settings.hand, settings.seed, settings.objects).capture().views[0]
        np.save(file := folder / "simulated_pile.npy", view.depth)
        file.with_suffix(".intrinsics.json").write_text(json.dumps(asdict(view.intrinsics)))
        return file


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
