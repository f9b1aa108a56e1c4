"""The trees and tutorials of the released commit, as a user would have copied them."""

import re
import runpy
from pathlib import Path

import pytest
from py_trees.common import Status

from grasptree.config.cell import load_cell
from grasptree.planners.planner import PLANNERS
from grasptree.robots.connect import open_cell
from grasptree.trees import load_tree

pytestmark = pytest.mark.filterwarnings("ignore:grasptree.* is now:DeprecationWarning")


@pytest.fixture
def cell(released):
    with open_cell(load_cell(released / "cell.yaml")) as cell:
        yield cell


def test_every_tree_passes_the_checker_in_its_cell(released):
    trees = [*released.glob("trees/*.yaml"), *released.glob("examples/*/tree.yaml")]
    assert len(trees) == 18
    for file in trees:
        tree = load_tree(file, [released / "examples/04_own_skill/my_skills.py"])
        tree.check(load_cell(released / "cells" / Path(tree.file.cell or "ur5e.yaml").name), whole=False)


def test_clear_table_runs_with_its_own_subtrees_and_the_tutorials_planner(released, cell, monkeypatch):
    for file in released.glob("trees/*.yaml"):  # a bare name would mean today's tree
        file.write_text(re.sub(r"\btree: (\w+)", r"tree: \1.yaml", file.read_text()))
    monkeypatch.setattr(PLANNERS, "_entries", dict(PLANNERS._entries))
    tree = load_tree(
        released / "trees/clear_table.yaml", [released / "examples/05_own_planner/my_planner.py"]
    )
    assert tree.run(cell, {"planner": "from_above"}).reason is None
    assert cell.truth()["delivered"] == 1


def test_the_tutorials_skill_runs(released, cell):
    lesson = released / "examples/04_own_skill"
    result = load_tree(lesson / "tree.yaml", [lesson / "my_skills.py"]).run(cell)
    assert result.status == "SUCCESS" and 0.01 < result.outputs["height"] < 0.2


def test_the_tutorials_in_python_run(released, cell):
    assert callable(runpy.run_path(released / "examples/07_python_api/run_tree.py")["clear"])
    assert runpy.run_path(released / "examples/06_py_trees/hand_built.py")["pick_one"](cell) is Status.SUCCESS
    assert cell.truth()["delivered"] == 1
