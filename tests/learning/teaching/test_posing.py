import numpy as np
import pytest

from grasptree.common.errors import InputError
from grasptree.config.hand import load_hand
from grasptree.learning.teaching.checks import Refusal, aimed
from grasptree.learning.teaching.posing import VirtualHand, describe

HAND = load_hand("parallel-80")
DOWN = "3.1416 0 0"


def posed(scene, *lines, hand=HAND):
    virtual_hand = VirtualHand(scene, hand)
    for line in lines:
        virtual_hand.obey(line)
    return virtual_hand.grasp


def test_keys_move_turn_and_close_the_hand(one_box_scene):
    grasp = posed(one_box_scene, f"pose 0.5 0 0.1 {DOWN}", "ww d fff", "q" * 18, "cc")
    assert grasp.position == pytest.approx((0.51, -0.005, 0.085)) and grasp.width == pytest.approx(0.07)
    assert abs(grasp.closing[0]) == pytest.approx(1)
    assert posed(one_box_scene, *describe(grasp).split(", ")).pose == pytest.approx(grasp.pose, abs=2e-3)


def test_a_barrett_keeps_its_spread_as_it_closes(one_box_scene):
    wide, narrow = (
        posed(one_box_scene, "spread 1", f"width {w}", hand=load_hand("barrett")) for w in (0.12, 0.06)
    )
    assert wide.joints[3] == narrow.joints[3] == 1 and wide.joints[0] < narrow.joints[0]


@pytest.mark.parametrize(
    "line", ["wwz", "pose 1 2", "pose 0 0 nan", "pose 0 0 0 180 0 0", "width 80", "object 7", "m", "joints"]
)
def test_a_wrong_line_changes_nothing(one_box_scene, line):
    virtual_hand = VirtualHand(one_box_scene, HAND)
    before = virtual_hand.grasp
    with pytest.raises(InputError):
        virtual_hand.obey(line)
    assert virtual_hand.grasp is before


@pytest.mark.parametrize(
    ("place", "reason"),
    [
        ("0.5 0 0.09", "touches no object: the nearest, 0, is 30 mm"),
        ("0.5 0.04 0.03", "passes through object 0"),
        ("0.5 0 0.003", "passes through object 0"),  # with its palm
        ("0.3 0 -0.01", "passes 10 mm into the table"),
    ],
)
def test_a_grasp_that_cannot_work_is_refused_with_the_reason(one_box_scene, place, reason):
    with pytest.raises(Refusal, match=reason):
        aimed(posed(one_box_scene, f"pose {place} {DOWN}"), one_box_scene, HAND)


def test_the_object_between_the_fingers_is_the_one_held(three_box_scene):
    grasp = aimed(posed(three_box_scene, "object 1", "f" * 8), three_box_scene, HAND)
    assert grasp.object == 1 and np.isclose(grasp.position[2], 0.09)
