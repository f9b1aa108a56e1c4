from dataclasses import replace

import numpy as np
from picking import down

from grasptree.common.poses import pose
from grasptree.grasping.grasp import Grasp
from grasptree.skills.planning.filter_grasps import FilterGrasps
from grasptree.skills.testing import Box, box_scene

ALONG, ACROSS = (Grasp(down(yaw=yaw), 0.05, 1.0, "test") for yaw in (0, np.pi / 2))


def test_two_jaws_close_along_a_direction_either_way_round(run_skill):
    result = run_skill(FilterGrasps, grasps=[ALONG, ACROSS], closing=tuple(-ACROSS.closing), within=0.3)
    assert result.outputs["grasps"] == [ACROSS]


def test_it_fails_if_none_comes_from_the_direction_asked_for(run_skill):
    assert run_skill(FilterGrasps, grasps=[ALONG], approach=(0, 0, -1))
    assert run_skill(FilterGrasps, grasps=[ALONG], approach=(1, 0, 0)).kind == "no_grasp"


def test_alone_refuses_fingers_that_close_around_a_neighbour(run_skill):
    scene = box_scene([Box(size=(0.02, 0.02, 0.05)), Box(y=0.022, size=(0.02, 0.02, 0.05))])
    along_y, along_x = np.diag([1.0, -1, -1]), np.array([[0.0, 1, 0], [1, 0, 0], [0, 0, -1]])
    both, one = (Grasp(pose(R, (0.5, 0, 0.03)), 0.08, 1.0, "test", 0) for R in (along_y, along_x))
    assert run_skill(FilterGrasps, grasps=[both, one], scene=scene, alone=True).outputs["grasps"] == [one]
    assert run_skill(FilterGrasps, grasps=[both], scene=scene, alone=True).kind == "no_grasp"


def test_an_object_that_bears_another_is_put_last_unless_the_alternative_is_poor(run_skill):
    scene = box_scene([Box(size=(0.16, 0.06, 0.02)), Box(0.55, 0, (0.03, 0.03, 0.06))])
    painted = tuple(replace(o, color_name=c) for o, c in zip(scene.objects, ("red", "blue"), strict=True))
    under, top = (
        Grasp(down(0.45, z=0.005), 0.08, 1.0, "test", 0),
        Grasp(down(0.55, z=0.04), 0.05, 0.9, "test", 1),
    )
    ports = {"scene": replace(scene, objects=painted), "alone": True, "prefer": True}
    assert run_skill(FilterGrasps, grasps=[under, top], **ports).outputs["grasps"] == [top, under]
    poor = [under, replace(top, score=0.3)]
    assert run_skill(FilterGrasps, grasps=poor, **ports).outputs["grasps"] == poor
