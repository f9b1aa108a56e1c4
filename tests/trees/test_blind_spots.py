"""A table is called clear only once all of it has been seen."""

import threading

import numpy as np
import pytest
from picking import block, cell_with, changed_spec

from grasptree.cli.check import _coverage
from grasptree.config.cell import load_cell
from grasptree.robots.sim.cell import SimCell
from grasptree.skills.engine.node import UNSURE
from grasptree.trees import load_tree

CUBE = block(0.04, 0.04, 0.04)
IN_THE_VIEW = {"poses": {"home": {"joints": [0.27, -1.62, -1.5, -1.59, 1.571, 0]}}}
POST = {"fixtures": {"post": {"position": [0.55, 0, 0], "size": [0.05, 0.1, 0.4]}}}
STEREO = {"scene": {"conditions": {"sensor": "stereo"}}}
WITH_NO_SECOND_LOOK = """
root:
  While:
    condition: [{Recover: {do: CaptureCloud, repair: StepAside}}, Segment, ObjectsRemain]
    tolerate: 3
    do: [{Subtree: {tree: pick}}, Place]
"""


@pytest.fixture(params=["shipped", "a user's"])
def tree(request, write):
    return load_tree("clear_table" if request.param == "shipped" else write(WITH_NO_SECOND_LOOK))


@pytest.mark.parametrize(
    ("name", "changes", "place"),
    [("ur5e-wrist", STEREO, (0.2, -0.2)), ("ur5e", IN_THE_VIEW, (0.3, 0))],
    ids=["out of frame", "behind the arm"],
)
def test_an_object_that_the_first_look_misses_is_found(tree, name, changes, place):
    cell = cell_with(changed_spec(name, **changes), (CUBE, place))
    assert tree.run(cell) and cell.delivered() == [0]


def test_an_object_that_is_seen_too_little_for_a_grasp_is_looked_at_again(tree):
    scene = {
        "centre": [0.3, 0],
        "area": [0.05, 0.05],
        "count": [1, 1],
        "families": ["box"],
        "layout": "packed",
    }
    cell = SimCell(changed_spec("ur5e", **IN_THE_VIEW, scene=scene))
    assert tree.run(cell) and cell.delivered() == [0]


def test_what_no_posture_shows_is_named(tree):
    result = tree.run(cell_with(changed_spec("ur5e", **POST), (CUBE, (0.4, 0))))
    assert result.kind == UNSURE and "at x 0.30 to 0.5" in result.reason


def test_an_object_that_was_seen_and_is_then_hidden_is_not_forgotten():
    cell = cell_with(changed_spec("ur5e", **IN_THE_VIEW), (CUBE, (0.45, 0)))
    assert bool(load_tree("clear_table").run(cell)) == (cell.on_table() == [])


def test_a_basket_whose_wall_hides_its_floor_is_not_called_empty():
    spec = changed_spec("ur5e-basket")
    low = spec.cameras["left"].pose.model_copy(
        update={"position": (0.57, 0.6, 0.7), "rpy": (-2.45, 0, np.pi)}
    )
    spec = spec.model_copy(
        update={"cameras": {"left": spec.cameras["left"].model_copy(update={"pose": low})}}
    )
    assert "the basket cannot be called empty" in load_tree("empty_basket").run(cell_with(spec)).reason


def test_check_says_what_the_cameras_do_not_cover():
    assert "warning" not in _coverage(load_cell("ur5e"))
    assert "a second look" in _coverage(load_cell("ur5e-wrist"))
    assert "never be called clear" in _coverage(changed_spec("ur5e", **POST))


def test_only_the_ticking_thread_calls_a_driver():
    cell, threads = cell_with(changed_spec("ur5e"), (CUBE, (0.5, 0))), set()
    for device, name in [(cell.arm, "joints"), (cell.hand, "state"), (cell.cameras["overhead"], "capture")]:
        call = getattr(device, name)
        setattr(device, name, lambda call=call: threads.add(threading.current_thread()) or call())
    assert load_tree("clear_table").run(cell) and threads == {threading.current_thread()}
