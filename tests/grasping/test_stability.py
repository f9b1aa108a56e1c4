import numpy as np
import pytest
from solids import ball, solid
from trimesh import creation

from grasptree.config.hand import load_hand
from grasptree.grasping.contacts.touch import touch
from grasptree.grasping.quality.stability import hold

JAWS, BARRETT = load_hand("parallel-80"), load_hand("barrett")


def closing_on(mesh, hand=JAWS, radii=(0.04, 0.04)):
    return solid(mesh).surface, hand, np.eye(4)[None], np.array([radii]), np.zeros(1)


def test_jaws_meet_the_two_sides_of_a_box():
    touches = touch(*closing_on(creation.box(bounds=[(-0.03, -0.01, -0.03), (0.03, 0.025, 0.02)])))
    assert touches.radii[0] == pytest.approx([0.025, 0.01])
    assert touches.normals[0, :, 1] == pytest.approx([1, -1], abs=0.02)
    assert touches.bite[0] == pytest.approx(0.03)


def test_a_barrett_finger_meets_only_what_is_in_its_lane():
    box = creation.box(bounds=[(-0.01, -0.04, -0.05), (0.05, 0.04, 0.02)])
    touches = touch(*closing_on(box, BARRETT, (0.07, 0.07, 0.07)))
    assert touches.met[0].tolist() == [True, False, True]
    assert touches.radii[0, [0, 2]] == pytest.approx(0.04, abs=0.003)


def test_a_pinching_barrett_meets_two_sides_where_jaws_would():
    box = creation.box(bounds=[(-0.005, -0.015, -0.05), (0.005, 0.025, 0.0)])
    touches = touch(*closing_on(box, BARRETT))
    assert touches.radii[0] == pytest.approx([0.025, 0.015], abs=0.003)


def test_a_ball_holds_only_once_the_tips_pass_its_equator():
    deep, shallow, missed = (hold(*closing_on(ball(0.025, (0, 0, z))))[0] for z in (-0.02, 0.015, 0.04))
    assert deep > 0.6
    assert shallow < 0.15
    assert missed == 0
