from dataclasses import replace

import numpy as np
import pytest
from picking import grasp_at

from grasptree.perception.change import has_changed
from grasptree.perception.cloud import Cloud
from grasptree.skills.planning.confirm_plan import ConfirmPlan
from grasptree.skills.testing import Box, box_scene

GRASPS = [grasp_at()]


def noisy(boxes):
    view = box_scene(boxes).cloud.views[0]
    rng = np.random.default_rng(0)
    depth = np.where(rng.random(view.depth.shape) < 0.02, np.nan, rng.normal(view.depth, 0.003))
    return Cloud.fuse([replace(view, depth=depth)])


@pytest.mark.parametrize(
    ("boxes", "kind"),
    [
        ([Box()], None),
        ([Box(), Box(0.5, 0.41, (0.03, 0.03, 0.03))], None),  # outside the pick area
        ([Box(y=0.012)], "changed"),
        ([], "changed"),
        ([Box(), Box(0.4, 0.1, (0.03, 0.03, 0.02))], "changed"),
    ],
)
def test_a_plan_holds_only_while_nothing_has_moved(run_skill, one_box_scene, boxes, kind):
    result = run_skill(ConfirmPlan, cloud=noisy(boxes), scene=one_box_scene, ahead=GRASPS)
    assert result.kind == kind and result.outputs == {"ahead": [], "confirmed": [] if kind else GRASPS}


def test_what_was_taken_out_as_the_robots_own_body_is_no_change(run_skill, one_box_scene):
    cloud = noisy([Box(), Box(0.3, 0.2)])
    cloud = cloud.select(np.linalg.norm(cloud.points - (0.3, 0.2, 0.03), axis=1) > 0.06)
    assert run_skill(ConfirmPlan, cloud=cloud, scene=one_box_scene, ahead=GRASPS)


def test_something_that_hung_over_the_edge_of_the_area_and_is_gone_is_a_change():
    before = noisy([Box(0.5, 0.15, (0.04, 0.02, 0.2))])
    assert has_changed(before, noisy([]), np.array([(0.2, -0.16, 0.1), (0.8, 0.16, 0.4)]))


def test_with_no_plan_it_fails(run_skill, one_box_scene):
    assert run_skill(ConfirmPlan, cloud=one_box_scene.cloud).kind == "no_plan"
