from dataclasses import replace

import numpy as np
import pytest

from grasptree.common.poses import look_at, transform
from grasptree.config.hand import load_hand
from grasptree.grasping.collision.clearance import Clearance
from grasptree.perception.cloud import Cloud
from grasptree.planners.geometric.orientations import orientations
from grasptree.planners.geometric.planner import GeometricPlanner
from grasptree.planners.planner import Query
from grasptree.robots.hands import hand_boxes
from grasptree.skills.testing import Box, box_scene

HAND = load_hand("parallel-80")


def plan(scene, hand=HAND, seed=0):
    return GeometricPlanner().plan(Query(scene, hand, seed=seed))


def solid(box):
    """Points all through a box, also where no camera looks."""
    axes = [np.linspace(low, high, 16) for low, high in box.corners.T]
    return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 3)


def test_a_bar_is_taken_across_its_narrow_side_near_its_middle():
    best = plan(box_scene([Box(0.5, 0, (0.15, 0.03, 0.04))])).grasps[0]
    assert abs(best.closing[1]) > np.cos(np.radians(12))
    assert abs(best.position[0] - 0.5) < 0.025
    assert 0.033 < best.width < 0.06


def test_no_grasp_touches_the_true_boxes_or_the_table():
    boxes = [Box(0.5, 0), Box(0.5, 0.062, (0.06, 0.04, 0.09)), Box(0.44, 0, (0.03, 0.07, 0.03))]
    truth = np.concatenate([solid(box) for box in boxes])
    scene = box_scene(boxes)
    grasps = plan(scene).grasps
    assert {grasp.object for grasp in grasps} == {0, 1, 2}
    assert Clearance(scene, HAND).sift(grasps)[1] == {}
    for grasp in grasps:
        hand = hand_boxes(HAND, grasp.width).moved(grasp.pose)
        assert hand.corners()[..., 2].min() > 0.003
        assert not hand.contain(truth, margin=-0.002).any()


def test_a_tall_object_is_offered_from_above_and_from_the_side():
    descents = [-grasp.approach[2] for grasp in plan(box_scene([Box(size=(0.04, 0.04, 0.16))])).grasps]
    assert max(descents) > 0.9
    assert min(descents) < 0.4


def test_a_flat_object_is_taken_just_above_the_table():
    best = plan(box_scene([Box(size=(0.05, 0.04, 0.011))])).grasps[0]
    assert 0.003 < hand_boxes(HAND, best.width).moved(best.pose).corners()[..., 2].min() < 0.005


@pytest.mark.parametrize("height", [0.03, 0.05, 0.12])
def test_the_corners_of_boxes_wider_than_the_hand_are_no_grasps(height):
    proposal = plan(box_scene([Box(0.5, y, (0.11, 0.11, height)) for y in (-0.2, -0.03, 0.14)]))
    assert proposal.grasps == ()
    assert proposal.reason == "3 objects, all wider than the 80 mm opening"


def test_a_wider_hand_takes_what_the_default_hand_cannot():
    wide = HAND.model_copy(update={"opening": 0.14})
    best = plan(box_scene([Box(size=(0.11, 0.11, 0.05))]), wide).grasps[0]
    assert 0.11 < best.width <= 0.14


def test_the_edge_of_the_image_is_not_taken_for_the_edge_of_an_object():
    overhead = look_at(np.array([0.5, 0, 0.6]), np.array([0.5, 0, 0]), up=(1, 0, 0))
    assert plan(box_scene([Box(0.5, 0.35, (0.12, 0.3, 0.04))], overhead)).grasps == ()


def test_turning_the_world_turns_the_grasp():
    scene = box_scene([Box(0.5, 0, (0.15, 0.03, 0.04))])
    T = look_at(np.array([0.3, -1, 2]), np.zeros(3))
    view = replace(scene.cloud.views[0], T_world_camera=T @ scene.cloud.views[0].T_world_camera)
    item = scene.objects[0]
    turned = replace(
        scene,
        cloud=Cloud.fuse([view]),
        table=replace(scene.table, normal=T[:3, 2], offset=-T[:3, 2] @ T[:3, 3]),
        objects=(replace(item, points=transform(T, item.points), normals=item.normals @ T[:3, :3].T),),
    )
    back = np.linalg.inv(T) @ plan(turned).grasps[0].pose
    assert abs(back[1, 1]) > np.cos(np.radians(12))
    assert np.linalg.norm(back[:2, 3] - (0.5, 0)) < 0.025


def test_the_same_seed_gives_the_same_grasps(three_box_scene):
    first, second = (plan(three_box_scene, seed=4).grasps for _ in range(2))
    assert [grasp.to_json() for grasp in first] == [grasp.to_json() for grasp in second]


def test_an_empty_table_has_a_reason(empty_scene):
    assert plan(empty_scene).reason == "there is no object to grasp"


def test_orientations_are_rotations_that_never_come_from_below():
    rotations = orientations(np.array([0.0, 0, 1]), np.array([1.0, 0, 1])).reshape(-1, 3, 3)
    assert np.allclose(rotations @ rotations.transpose(0, 2, 1), np.eye(3))
    assert np.allclose(np.linalg.det(rotations), 1)
    assert rotations[:, 2, 2].max() < 0
