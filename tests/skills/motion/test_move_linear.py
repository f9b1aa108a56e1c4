import numpy as np
import pytest
from picking import down, feel_below, posture, sent, tips

from grasptree.skills.motion.move_linear import MoveLinear


@pytest.fixture(autouse=True)
def _over_the_table(scripted_cell):
    scripted_cell.arm.position = posture(scripted_cell.robot, down(z=0.2))


@pytest.mark.parametrize(
    ("inputs", "goal"),
    [
        ({"by": (0, 0.1, 0.05)}, down(y=0.1, z=0.25)),
        ({"by": (0, 0, 0.05), "frame": "hand"}, down(z=0.15)),
        ({"turn": (0, 0, 0.5)}, down(z=0.2, yaw=0.5)),
        ({"to": down(0.4, z=0.1), "by": (0, 0, 0.02)}, down(0.4, z=0.12)),
    ],
)
def test_the_tips_go_straight_to_the_goal(run_skill, scripted_cell, inputs, goal):
    path = tips(scripted_cell.robot, sent(run_skill(MoveLinear, **inputs))[0])
    assert scripted_cell.tool_pose() == pytest.approx(goal, abs=0.0005)
    assert np.linalg.matrix_rank(path - path[0], tol=0.001) <= 1


def test_objects_may_be_pushed_only_if_allowed_and_the_table_never(run_skill, one_box_scene):
    onto_the_box = {"to": down(y=0.04), "scene": one_box_scene}
    assert run_skill(MoveLinear, **onto_the_box).reason == "the move would hit something in the scene"
    assert run_skill(MoveLinear, **onto_the_box, touch=True)
    assert run_skill(MoveLinear, by=(0, 0, -0.04), touch=True).reason == "the move would hit the table"


@pytest.mark.parametrize(
    ("on_contact", "kind", "height"),
    [("fail", "contact", 0.15), ("succeed", None, 0.15), ("ignore", None, 0.1)],
)
def test_a_contact_ends_the_move(run_skill, scripted_cell, on_contact, kind, height):
    feel_below(scripted_cell, 0.15)
    assert run_skill(MoveLinear, by=(0, 0, -0.1), on_contact=on_contact).kind == kind
    assert scripted_cell.tool_pose()[2, 3] == pytest.approx(height, abs=0.006)


@pytest.mark.parametrize("angle", [0.1, 4.0, -4.0])
def test_the_hand_turns_the_way_that_was_asked(run_skill, scripted_cell, angle):
    scripted_cell.arm.position[-1] = 0
    assert run_skill(MoveLinear, turn=(0, 0, angle), frame="hand")
    assert scripted_cell.arm.joints()[-1] == pytest.approx(angle, abs=0.002)


def test_a_turn_past_a_joints_limit_is_refused(run_skill, scripted_cell):
    scripted_cell.arm.position[-1] = 3
    result = run_skill(MoveLinear, turn=(0, 0, 4), frame="hand")
    assert result.kind == "unreachable" and result.commands == []


def test_speed_holds_for_a_turn_on_the_spot(run_skill):
    (move,) = sent(run_skill(MoveLinear, turn=(0, 0, 0.5), speed=0.01))
    assert abs(np.diff(move.joints[:, -1]) / np.diff(move.times)).max() == pytest.approx(0.1, rel=0.02)
