"""The `tasks` protocol: a grasp for a purpose, on one unseen object of the task's class."""

import time
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from pydantic import Field

from ...common.errors import InputError
from ...config.cell import DEFAULT_CELL
from ...config.scene import SceneSpec
from ...config.spec import Spec
from ...config.task import load_task, task_label
from ...grasping.failure import FailureKind
from ...perception.segment import segment
from ...planners.planner import PLANNERS
from ...planners.selection import AUTO, select_planners
from ...robots.sim.cell import SimCell
from ...robots.sim.rig import WORKSPACE
from ...robots.sim.tasks.cast import draw_bystanders, draw_member, scans_of
from ...robots.sim.tasks.rig import TaskRig
from ...trees.tree import load_tree
from ..protocol import RoundProtocol
from ..results import Report, Round, Try, rate_line

TASKS = ("pour", "answer_phone", "drill", "pull_handle", "slide_handle", "hand_over")
ALWAYS_UPRIGHT = ("pour",)  # the objects of the others are dropped in every second round
NO_GRASP, NOT_FOUND = "no grasp offered", "object not recognised"


class TaskOptions(Spec):
    tasks: tuple[str, ...] = Field((), description="Only these, such as pour,drill.")
    others: int = Field(0, ge=0, le=8, description="Objects of other classes around the task's.")
    dropped: bool = Field(False, description="Drop every object, mugs too.")
    whole: bool = Field(False, description="Run each task's tree with the arm, and judge the whole task.")


class Tasks(RoundProtocol):
    """Each task in turn. A success is the object lifted with the task's constraint held, by the truth.

    A planner that knows no tasks, such as geometric, is asked for an ordinary pick: that is the control.
    """

    Options = TaskOptions
    default_rounds = 60

    @cached_property
    def tasks(self) -> list[str]:
        """With --objects, those that the folder has an object for."""
        folder = self.settings.objects
        if self.options.tasks or folder is None:
            return list(self.options.tasks or TASKS)
        return [task for task in TASKS if scans_of(folder, load_task(task).classes)] or [TASKS[0]]

    def check(self) -> None:
        settings, options = self.settings, self.options
        if options.whole and (options.others or options.dropped):
            raise InputError("with --whole the scene is the cell's, so --others and --dropped do not apply")
        for task in self.tasks:
            draw_member(
                load_task(task), settings.hand, SceneSpec(), np.random.default_rng(0), settings.objects
            )
            select_planners(task if options.whole else self._asked(task), settings.hand, settings.planner)

    def heading(self) -> dict[str, Any]:
        return super().heading() | {"whole": self.options.whole}

    def play(self, number: int) -> Round:
        turn, task = number // len(self.tasks), self.tasks[number % len(self.tasks)]
        rng = np.random.default_rng((self.settings.seed, turn, *task_label(task).encode()))
        played = self._whole(task, rng) if self.options.whole else self._grasp(task, turn, rng)
        return replace(played, ending=task_label(task))

    def report(self, rounds: Sequence[Round]) -> Report:
        report = super().report(rounds)
        by_task = {
            name: [r.cleared for r in rounds if r.ending == name] for name in map(task_label, self.tasks)
        }
        record = {name: {"attempts": len(done), "successes": sum(done)} for name, done in by_task.items()}
        report.record["tasks"] = record
        del report.record["endings"]
        failures = [f"{'':<9} {count:<4} {cause}" for cause, count in report.record["failures"].items()]
        lines = [rate_line(f"{name:<13}", sum(done), len(done)) for name, done in by_task.items()]
        report.lines[1:] = [
            *lines,
            rate_line("all".ljust(13), report.record["successes"], len(rounds)),
            *failures,
        ]
        return report

    def _asked(self, task: str) -> str:
        planner = self.settings.planner
        known = planner == AUTO or planner not in PLANNERS.names()
        return task if known or PLANNERS[planner].refusal(self.settings.hand, "pick") else "pick"

    def _grasp(self, task: str, turn: int, rng: np.random.Generator) -> Round:
        settings, options, spec, hand = self.settings, self.options, load_task(task), self.settings.hand
        stock = SceneSpec(conditions=settings.conditions)
        objects = [
            draw_member(spec, hand, stock, rng, settings.objects),
            *draw_bystanders(options.others, hand, stock, rng),
        ]
        upright = not options.dropped and (task in ALWAYS_UPRIGHT or turn % 2 == 0)
        rig = TaskRig(spec, hand, objects, upright, rng, settings.conditions)
        cloud, asked, start = rig.capture(), self._asked(task), time.perf_counter()
        scene = segment(cloud, WORKSPACE)
        rescore = settings.ranker and not spec.mounted  # as in the trees
        pipeline = settings.pipeline(task=asked, seed=int(rng.integers(2**31)), ranker=rescore)
        proposal = pipeline.propose(scene)
        grasps = pipeline.rank(proposal, scene)
        seconds = time.perf_counter() - start
        if grasps:
            attempt = Try(rig.judge(grasps[0])[1], objects[0].name, grasps[0].planner, float(grasps[0].score))
        else:
            attempt = Try(
                NOT_FOUND if proposal.failure is FailureKind.NO_OBJECT else NO_GRASP, objects[0].name
            )
        return Round(1, int(attempt.success), [attempt], "", [seconds])

    def _whole(self, task: str, rng: np.random.Generator) -> Round:
        settings, seed = self.settings, int(rng.integers(2**31))
        tree = load_tree(task, settings.skills)
        with SimCell(settings.cell(str(tree.file.cell or DEFAULT_CELL)), seed, settings.objects) as cell:
            if cell.stage is None:
                raise InputError(f"the cell {cell.spec.name} has no scene.stage, by which a task is judged")
            result = tree.run(cell, {"planner": settings.planner}, seed=seed, ranker=settings.ranker)
            fault, name = cell.stage.truth()["fault"], cell.world.objects[0].name
        cause = fault and f"{fault} ({result.kind or result.status})"
        return Round(1, int(cause is None), [Try(cause, name)], "")
