import numpy as np
import pytest
from picking import down, motion_planner_at, posture, robot

from grasptree.robots.carried import Carried
from grasptree.robots.motion.results import Unreachable
from grasptree.skills.testing import Box, box_scene


@pytest.mark.parametrize(
    ("pose", "cause"),
    [
        (down(z=-0.002), "hit the table"),
        (down(0.12, 0.395, 0.1, yaw=np.pi / 2), "hit a fixture"),
        (down(0.5, 0.04), "hit something in the scene"),
        (down(-0.35, 0.3, 0.3), "leave the workspace"),
    ],
)
def test_each_collision_is_named(one_box_scene, pose, cause):
    motion_planner = motion_planner_at(robot(), pose, one_box_scene)
    with pytest.raises(Unreachable, match=cause):
        motion_planner.space.require(motion_planner.joints[None])


def test_fingers_on_either_side_of_a_box_have_their_true_gap(one_box_scene):
    motion_planner = motion_planner_at(robot(), down(y=0.01), one_box_scene)
    assert motion_planner.space.gaps(motion_planner.joints[None]).min() == pytest.approx(
        0.035 - 0.03, abs=0.002
    )


@pytest.mark.parametrize(
    ("cell", "folded"), [("ur5e", [0, -1.57, -2.9, -1.57, 1.57, 0]), ("panda", [0, 0.2, 0, -3.05, 0, 0.9, 0])]
)
def test_a_folded_arm_hits_itself(cell, folded):
    gaps = motion_planner_at(robot(cell), down(z=0.3)).space.gaps(
        np.array([folded, robot(cell).kinematics.ready])
    )
    assert gaps[0, 3] < 0 < gaps[1, 3]


def test_the_arm_is_tested_as_well_as_the_hand():
    motion_planner = motion_planner_at(robot(), down(0.7), box_scene([Box(0.55, -0.1, (0.06, 0.2, 0.36))]))
    with pytest.raises(Unreachable, match="in the scene"):
        motion_planner.space.require(motion_planner.joints[None])


def test_the_load_is_tested_as_well_as_the_hand():
    carried = Carried.of(box_scene([Box(size=(0.04, 0.04, 0.15))]), down(z=0.12), 0, 0)
    over_the_rim = posture(robot(), down(0.12, 0.395, 0.2))[None]
    motion_planner_at(robot(), down(z=0.3)).space.require(over_the_rim)
    with pytest.raises(Unreachable, match="a fixture"):
        motion_planner_at(robot(), down(z=0.3), carried=carried).space.require(over_the_rim)


def test_a_load_whose_box_reaches_into_the_wrist_can_still_be_carried():
    carried = Carried.of(box_scene([Box(size=(0.04, 0.04, 0.3))]), down(z=0.06), 0, 0)
    moves = motion_planner_at(robot(), down(z=0.3), carried=carried).to(down(0.5, -0.2, 0.3))
    assert robot().kinematics.forward(moves.joints[-1])[:3, 3] == pytest.approx((0.5, -0.2, 0.3), abs=1e-3)
