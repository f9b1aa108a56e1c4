"""PresentPart, Pour and DragHandle, with a box in the place of the task's object."""

import numpy as np
import pytest
from picking import down, feel_below, pick_up, sent, tips

from grasptree.grasping.grasp import Grasp
from grasptree.skills.tasks.drag_handle import DragHandle
from grasptree.skills.tasks.pour import Pour
from grasptree.skills.tasks.present_part import PresentPart

SKILLS = [
    (PresentPart, {"part": "bit", "at": "home"}),
    (Pour, {"into": "bin"}),
    (DragHandle, {"distance": 0.1}),
]


def knowing(part, axis):
    parts = {part: {"centre": [0.5, 0, 0.06], "axis": axis, "radius": 0.02}}
    return Grasp(down(), 0.07, 1.0, "semantic", details={"parts": parts, "support": [0, 0, 1]})


@pytest.fixture
def holding(run_skill, scripted_cell, one_box_scene):
    assert pick_up(run_skill, scripted_cell, one_box_scene)


@pytest.mark.parametrize(("skill", "ports"), SKILLS)
def test_an_empty_hand_does_not_move(run_skill, skill, ports):
    result = run_skill(skill, grasp=knowing("bit", [1, 0, 0]), **ports)
    assert (result.kind, result.commands) == ("empty_hand", [])


@pytest.mark.parametrize(("skill", "ports"), SKILLS)
def test_an_ordinary_grasp_knows_no_parts(run_skill, holding, skill, ports):
    result = run_skill(skill, grasp=Grasp(down(), 0.07, 1.0, "geometric"), **ports)
    assert (result.kind, result.commands) == ("unknown_part", [])


def test_a_mug_that_lay_on_its_side_is_not_poured(run_skill, holding):
    assert run_skill(Pour, grasp=knowing("mouth", [1, 0, 0]), into="bin").kind == "not_upright"


def test_a_handle_slides_across_its_bar_and_along_its_front(run_skill, scripted_cell, holding):
    result = run_skill(DragHandle, grasp=knowing("bar", [1, 0, 0]), distance=0.1, towards=(0.3, -1, 0.2))
    ease, drag, _ = (tips(scripted_cell.robot, move) for move in sent(result))
    assert drag[-1] - ease[0] == pytest.approx(np.array([0, -0.1, 0]), abs=0.001)


def test_a_strain_that_eases_as_the_drawer_gives_is_no_contact(run_skill, scripted_cell, holding):
    feel_below(scripted_cell, scripted_cell.tool_pose()[2, 3] + 0.002)
    assert run_skill(DragHandle, grasp=knowing("bar", [1, 0, 0]), distance=0.05)


def test_a_handle_is_not_slid_some_other_way_than_was_asked(run_skill, holding):
    result = run_skill(DragHandle, grasp=knowing("bar", [1, 0, 0]), distance=0.1, towards=(1, 0, 0))
    assert (result.kind, result.commands) == ("unreachable", [])
