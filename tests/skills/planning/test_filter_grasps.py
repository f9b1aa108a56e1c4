import numpy as np
from picking import down

from grasptree.grasping.grasp import Grasp
from grasptree.skills.planning.filter_grasps import FilterGrasps

ALONG, ACROSS = (Grasp(down(yaw=yaw), 0.05, 1.0, "test") for yaw in (0, np.pi / 2))


def test_two_jaws_close_along_a_direction_either_way_round(run_skill):
    result = run_skill(FilterGrasps, grasps=[ALONG, ACROSS], closing=tuple(-ACROSS.closing), within=0.3)
    assert result.outputs["grasps"] == [ACROSS]


def test_it_fails_if_none_comes_from_the_direction_asked_for(run_skill):
    assert run_skill(FilterGrasps, grasps=[ALONG], approach=(0, 0, -1))
    assert run_skill(FilterGrasps, grasps=[ALONG], approach=(1, 0, 0)).kind == "no_grasp"
