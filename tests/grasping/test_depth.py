import pytest
from sim_objects import DOWN, block, standing

from grasptree.common.poses import pose
from grasptree.grasping.collision.clearance import Clearance
from grasptree.grasping.grasp import Grasp
from grasptree.grasping.refinement.depth import deepen
from grasptree.perception.segment import segment
from grasptree.robots.sim.rig import WORKSPACE

SHALLOW = Grasp(pose(DOWN, (0, 0, 0.027)), 0.07, 0.9, "test", 0)


def seated(hand):
    rig = standing(block(0.12, 0.03, 0.035), hand)
    scene = segment(rig.capture(bearing=0), WORKSPACE)
    return rig, deepen([SHALLOW], scene, Clearance(scene, rig.hand.spec))


def test_a_barrett_goes_deep_enough_for_its_curling_tips():
    rig, (grasp,) = seated("barrett")
    assert grasp.position[2] == pytest.approx(0.004, abs=0.003)
    assert not rig.try_grasp(SHALLOW).success
    assert rig.try_grasp(grasp).success


def test_a_parallel_hands_grasp_is_left_alone():
    assert seated("parallel-80")[1] == [SHALLOW]
