"""Judges the attempts of a run in a simulated cell, by the simulator's truth."""

import time
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from py_trees.common import Status

from ..grasping.attempt import Attempt
from ..robots.sim.cell import SimCell
from ..skills.node import Node
from ..trees.run import Observer, Run
from .results import Round, Try

FALSELY_CLEAR = "falsely called clear"
PLANNING = {"Segment", "PlanGrasps", "RankGrasps"}  # the skills from a cloud to its ranked grasps


@dataclass
class _Case:
    attempt: Attempt
    aimed: int | None  # the object nearest to the grasp
    gripped: bool = False  # at any moment
    held: list[int] = field(default_factory=list)  # after the lift


class Referee(Observer):
    """An attempt succeeds if an object that it lifted is in a bin at the end of the round."""

    def __init__(self, cell: SimCell) -> None:
        self.cell = cell
        self._open_round()
        self._planning = self._started = 0.0

    def on_event(self, name: str, data: dict[str, Any]) -> None:
        if name != "attempt":
            return
        attempt, world = data["attempt"], self.cell.world
        if not self._cases or self._cases[-1].attempt.id != attempt.id:
            away = {
                i: np.linalg.norm(world.corners(i) - attempt.grasp.position, axis=1).min()
                for i in world.present
            }
            self._cases.append(_Case(attempt, min(away, key=away.__getitem__, default=None)))
        case = self._cases[-1]
        case.attempt, case.held = attempt, self.cell.hand.held()

    def on_status(self, node: Node) -> None:
        skill, running = type(node).__name__, node.status is Status.RUNNING
        if skill == "VerifyLift" and node.status in (Status.SUCCESS, Status.FAILURE):
            self._counts["verified"] += 1
            self._counts["verified_truly"] += (node.status is Status.SUCCESS) == bool(self.cell.hand.held())
        elif skill in PLANNING and running:
            self._started = time.perf_counter()
            self._planning *= skill != "Segment"
        elif skill in PLANNING:
            self._planning += time.perf_counter() - self._started
            if skill == "RankGrasps":
                self._plan_seconds.append(self._planning)

    def on_tick(self, run: Run) -> None:
        hand = self.cell.hand
        if self._cases and self._cases[-1].attempt.lifted is None and not self._cases[-1].gripped:
            self._cases[-1].gripped = hand.closing and not hand.moving() and bool(hand.gripped())

    def close_round(self, ending: str, **counts: float) -> Round:
        """Judge all since the last call."""
        delivered, objects = self.cell.delivered(), self.cell.world.objects
        left = [item.name for index, item in enumerate(objects) if index not in delivered]
        tries, counts = self._tries(delivered), {**self._counts, **counts}
        played = Round(len(objects), len(delivered), tries, ending, self._plan_seconds, left, counts)
        self._open_round()
        return played

    def _open_round(self) -> None:
        self._cases: list[_Case] = []
        self._plan_seconds: list[float] = []
        self._counts: Counter[str] = Counter(verified=0, verified_truly=0)

    def _tries(self, delivered: list[int]) -> list[Try]:
        cases, world = self._cases, self.cell.world
        lifted_last_by = {index: case for case in cases for index in case.held}
        tries = []
        for case in cases:
            arrived = [index for index in case.held if index in delivered and lifted_last_by[index] is case]
            index = next(iter(arrived or case.held), case.aimed)
            name, grasp = None if index is None else world.objects[index].name, case.attempt.grasp
            tries.append(Try(None if arrived else _cause(case), name, grasp.planner, float(grasp.score)))
        return tries


def _cause(case: _Case) -> str:
    if case.held:
        return "lost on the way to the bin"
    if case.gripped:
        return "slips during the lift"
    return (
        "blocked on the approach" if "met something" in (case.attempt.reason or "") else "closes on nothing"
    )
