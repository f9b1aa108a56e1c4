import numpy as np
import pytest

from grasptree.config.hand import load_hand
from grasptree.robots.hands import barrett_kinematics as barrett
from grasptree.robots.hands import hand_boxes


def test_flat_fingers_have_the_published_dimensions():
    knuckles, elbows = barrett.link_frames((0, 0, 0, 0))[:, 1:, :3, 3].swapaxes(0, 1) + np.array(
        [0, 0, 0.185]
    )
    assert knuckles == pytest.approx(np.array([(25, 50, 75.4), (-25, 50, 75.4), (0, -50, 75.4)]) / 1000)
    assert elbows[:, 1] == pytest.approx([0.12, 0.12, -0.12])


def test_the_spread_swings_two_fingers_outwards_and_round_to_the_third():
    quarter, half = (barrett.finger_tips((0, 0, 0, spread)) for spread in (np.pi / 2, np.pi))
    assert quarter[0, 0] == pytest.approx(-quarter[1, 0])
    assert quarter[0, 0] > 0.15
    assert half[:, 1] == pytest.approx(half[2, 1])


@pytest.mark.parametrize("width", [0.02, 0.05, 0.1])
def test_a_pinch_leaves_its_width_between_two_tips_and_the_third_finger_behind_them(width):
    first, second, third = barrett.finger_tips(barrett.pinch(width))
    assert barrett.T_PINCH_GRASP[:3, :3] @ (second - first) == pytest.approx([0, width, 0], abs=1e-4)
    assert third[2] < first[2] - 0.05


@pytest.mark.parametrize("width", [0.0, 0.03, 0.1, 0.16])
def test_a_preshape_leaves_its_width_between_the_tips(width):
    joints = barrett.preshape(width)
    tips = barrett.finger_tips(joints)
    assert tips[0, 1] - tips[2, 1] == pytest.approx(width, abs=1e-4)
    assert barrett.width_at(joints) == pytest.approx(width, abs=1e-4)


def test_the_grasp_frame_is_as_far_ahead_as_the_tips_reach():
    hand = load_hand("barrett")
    reach = max(hand_boxes(hand, 0, (q, q, q, 0)).corners()[..., 2].max() for q in np.linspace(0, 2.44, 60))
    assert reach == pytest.approx(0, abs=0.0005)
    assert hand.length == pytest.approx(barrett.REACH)


def test_there_are_96_cells():
    places, normals = barrett.tactile_cells(barrett.preshape(0.16))
    assert places.shape == (96, 3)
    assert normals[[0, 48, 72]] == pytest.approx(np.array([(0, -1, 0), (0, 1, 0), (0, 0, 1)]), abs=0.3)
