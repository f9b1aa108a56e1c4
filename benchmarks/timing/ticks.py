"""What a tick of a tree from YAML costs, beside the same tree built by hand in py_trees."""

import json
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from py_trees import composites
from py_trees.behaviour import Behaviour
from py_trees.common import Status

from ...config.cell import load_cell
from ...skills.engine.context import Context, Listener
from ...skills.engine.node import attach
from ...skills.engine.skill import Skill
from ...skills.testing import ScriptedCell
from ...trees.tree import load_tree
from ..protocol import Protocol
from ..results import Report

NODES = 1000
Shape = str | dict[str, list["Shape"]]


class Yes(Skill):
    def update(self) -> Status:
        return Status.SUCCESS


class No(Skill):
    def update(self) -> Status:
        return self.fail("no")


class Busy(Skill):
    def update(self) -> Status:
        return Status.RUNNING


class _PlainLeaf(Behaviour):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._answer = {"Yes": Status.SUCCESS, "No": Status.FAILURE, "Busy": Status.RUNNING}[name]

    def update(self) -> Status:
        return self._answer


class Ticks(Protocol):
    """The time of a tick of 1,000 nodes, over that of the same tree in plain py_trees."""

    def run(self) -> Report:
        shapes, lines = {}, [f"{'tree':<10} {'grasptree':>10} {'py_trees':>10}  ratio"]
        for name, shape in trees().items():
            ours, plain = _median_seconds(
                [loaded(shape).tick_once, by_hand(shape).tick_once], self.settings.rounds
            )
            shapes[name] = {"seconds": ours, "py_trees_seconds": plain, "ratio": ours / plain}
            lines.append(f"{name:<10} {ours * 1e3:7.2f} ms {plain * 1e3:7.2f} ms  {ours / plain:5.2f}")
        worst = max(item["ratio"] for item in shapes.values())
        return Report({"protocol": "ticks", "nodes": NODES, "ratio": worst, "trees": shapes}, lines)


def trees() -> dict[str, Shape]:
    """Every tick visits all the nodes of each."""
    deep: Shape = {"Sequence": ["Yes"] * 19}
    for _ in range(49):
        deep = {"Sequence": [*["Yes"] * 19, deep]}
    choice: Shape = {"Selector": ["No", "Yes"]}
    return {
        "wide": {"Sequence": ["Yes"] * (NODES - 1)},
        "reactive": {"Sequence": [*["Yes"] * (NODES - 2), "Busy"]},
        "failing": {"Selector": ["No"] * (NODES - 1)},
        "bushy": {"Sequence": [{"Sequence": [choice] * 12}] * 27},
        "deep": deep,
    }


def loaded(shape: Shape) -> Behaviour:
    """Through a file, and with a listener, as in a run."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "tree.yaml")
        path.write_text(json.dumps({"root": _as_yaml(shape)}))
        root = load_tree(path, [Yes, No, Busy]).build()
    attach(root, Context(ScriptedCell(load_cell()), listeners=[Listener()]))
    return root


def by_hand(shape: Shape) -> Behaviour:
    if isinstance(shape, str):
        return _PlainLeaf(shape)
    ((kind, children),) = shape.items()
    return getattr(composites, kind)(kind, memory=False, children=list(map(by_hand, children)))


def _as_yaml(shape: Shape) -> Any:
    if isinstance(shape, str):
        return shape
    return {kind: {"memory": False, "do": list(map(_as_yaml, children))} for kind, children in shape.items()}


def _median_seconds(ticks: list[Callable[[], None]], rounds: int | None) -> list[float]:
    """In turns, so that a busy computer slows all alike."""
    times: list[list[float]] = [[] for _ in ticks]
    for _ in range(rounds or 50):
        for tick, taken in zip(ticks, times, strict=True):
            start = time.thread_time()
            tick()
            taken.append(time.thread_time() - start)
    return list(map(median, times))
