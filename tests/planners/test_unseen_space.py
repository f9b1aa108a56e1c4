"""What was not seen is not free, whichever planner is asked."""

from dataclasses import replace

import numpy as np
import pytest

from grasptree.common.poses import frame_along, look_at, pose
from grasptree.config.hand import load_hand
from grasptree.grasping.collision.clearance import Clearance, Verdict
from grasptree.grasping.collision.free_space import Unseen
from grasptree.grasping.grasp import Grasp
from grasptree.perception.cloud import Cloud
from grasptree.planners.planner import PLANNERS, Query
from grasptree.planners.ranker.model import shipped_ranker
from grasptree.robots.hands import hand_boxes
from grasptree.skills.testing import Box, box_scene

HAND = load_hand("parallel-80")
METHODS = ["geometric", "pca", "haf", "templates", "parts", "triplets"]


def from_above(x, y, z, closing=(0, 1, 0)):
    return pose(frame_along((0, 0, -1), np.array(closing)), (x, y, z))


def strikes(grasp, box):
    inside = np.stack(np.meshgrid(*(np.arange(a + 0.002, b - 0.001, 0.003) for a, b in box.corners.T)), -1)
    return hand_boxes(HAND, grasp.width).moved(grasp.pose).contain(inside.reshape(-1, 3)).any()


def with_black(boxes):
    """The last box returns no depth."""
    scene, without = box_scene(boxes), box_scene(boxes[:-1])
    (view,) = scene.cloud.views
    depth = np.where(view.depth < without.cloud.views[0].depth, np.nan, view.depth)
    return replace(
        scene, cloud=Cloud.fuse([replace(view, depth=depth)], scene.up), objects=scene.objects[:-1]
    )


def from_the_front(box):
    return box_scene([box], look_at(np.array([-0.15, 0, 0.2]), np.array([0.5, 0, 0.1])))


@pytest.mark.parametrize("planner", METHODS)
def test_a_face_seen_from_the_front_is_not_pinched_like_a_sheet(planner):
    box = Box(0.5, 0, (0.06, 0.16, 0.21))
    scene = from_the_front(box)
    proposal = PLANNERS[planner]().plan(Query(scene, HAND))
    assert not any(strikes(grasp, box) for grasp in proposal.grasps)
    assert all(grasp.score < 0.5 for grasp in shipped_ranker().score(proposal.grasps, scene, HAND))
    assert planner != "geometric" or "a depth that was not seen" in proposal.reason


def test_a_narrow_box_seen_from_the_front_is_taken_by_its_sides():
    box = Box(0.5, 0, (0.1, 0.05, 0.21))
    grasps = PLANNERS["geometric"]().plan(Query(from_the_front(box), HAND)).grasps
    assert abs(grasps[0].closing[1]) > 0.95
    assert not any(strikes(grasp, box) for grasp in grasps)


@pytest.mark.parametrize("planner", METHODS)
def test_no_finger_goes_through_a_black_neighbour(planner):
    black = Box(0.5, 0.052, (0.08, 0.06, 0.06))
    grasps = PLANNERS[planner]().plan(Query(with_black([Box(), black]), HAND)).grasps
    assert not any(strikes(grasp, black) for grasp in grasps)
    assert grasps or planner != "geometric"


def test_a_patch_with_no_return_is_a_body_and_a_speck_is_not():
    black = with_black([Box(), Box(0.5, 0.1, (0.06, 0.06, 0.05))])
    speck = with_black([Box(), Box(0.5, 0.1, (0.006, 0.006, 0.001))])
    point, T = np.array([[0.5, 0.1, 0.03]]), from_above(0.5, 0.125, 0.02)[None]
    assert Unseen(black).holds(point)[0] and not Unseen(speck).holds(point)[0]
    assert Clearance(black, HAND, graze=True).check(T, 0.04)[0] == Verdict.UNSEEN
    assert Clearance(speck, HAND).check(T, 0.04)[0] == Verdict.CLEAR


def test_a_grasp_with_a_finger_in_a_shadow_is_never_called_certain():
    scene = box_scene([Box(0.5, -0.04, (0.04, 0.04, 0.12))])
    beside, behind = (
        Grasp(from_above(0.5, -0.04, 0.09, closing), 0.056, 0.5, "test", 0)
        for closing in ((0, 1, 0), (1, 0, 0))
    )
    in_sight, in_shadow = shipped_ranker().score([beside, behind], scene, HAND)
    assert in_shadow.score <= 0.9 < 0.95 < in_sight.score
