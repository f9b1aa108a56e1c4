import numpy as np
import pytest
from baskets import basket_scene
from picking import down

from grasptree.planners.push import Push
from grasptree.skills.engine.node import attach
from grasptree.skills.engine.skill import Status
from grasptree.skills.manipulation.nudge import Nudge
from grasptree.skills.testing import Box


@pytest.fixture(scope="module")
def cornered():
    return basket_scene(Box(0.5, 0.13, (0.06, 0.04, 0.04)))


def test_it_comes_down_pushes_and_leaves_the_basket(run_skill, scripted_cell, cornered):
    result = run_skill(Nudge, scene=cornered)
    assert result
    paths = [command.value.joints for command in result.commands if command == "arm.follow"]
    _, low, pushed, out = (scripted_cell.robot.kinematics.forward(path[-1])[:3, 3] for path in paths)
    assert low[2] < 0.04
    assert pushed[2] == pytest.approx(low[2], abs=0.001)
    assert pushed[1] < low[1] - 0.02
    assert out[2] > 0.12


def test_it_does_not_push_for_ever(skill_context, cornered):
    node = Nudge(limit=1)
    attach(node, skill_context, {"scene": cornered})
    endings = []
    while len(endings) < 2:
        node.tick_once()
        skill_context.pass_time()
        endings += [node.status] * (node.status is not Status.RUNNING)
    assert endings == [Status.SUCCESS, Status.FAILURE]
    assert node.failure.kind == "no_push"


def test_with_no_push_it_moves_nothing(run_skill, empty_scene):
    result = run_skill(Nudge, scene=empty_scene)
    assert (result.kind, result.commands) == ("no_push", [])


def test_it_does_not_drop_what_it_holds(run_skill, skill_context, cornered):
    skill_context.carried = np.zeros(3)
    result = run_skill(Nudge, scene=cornered)
    assert (result.kind, result.commands) == ("hand_full", [])


def test_a_stroke_that_would_bring_the_robot_against_the_basket_is_not_made(run_skill, cornered, monkeypatch):
    into_the_wall = Push(down(0.6, 0, 0.02), 0.0, np.array([0.1, 0, 0]), 0)
    monkeypatch.setattr("grasptree.planners.push.find_pushes", lambda *_: [into_the_wall])
    result = run_skill(Nudge, scene=cornered)
    assert not result and result.commands == []


def test_a_finger_that_meets_the_floor_a_little_early_eases_off_and_pushes(
    run_skill, scripted_cell, cornered, monkeypatch
):
    monkeypatch.setattr("grasptree.planners.push.find_pushes", lambda *_: [push])
    push = Push(down(0.5, 0.05, 0.01), 0.0, np.array([0, -0.05, 0]), 0)
    scripted_cell.arm.force = lambda: np.array([0, 0, 50.0 * (scripted_cell.tool_pose()[2, 3] < 0.015)])
    result = run_skill(Nudge, scene=cornered)
    assert result
    stroke = [command.value.joints for command in result.commands if command == "arm.follow"][-2]
    _, y, z = scripted_cell.robot.kinematics.forward(stroke[-1])[:3, 3]
    assert y == pytest.approx(0, abs=0.001) and 0.015 < z < 0.02
