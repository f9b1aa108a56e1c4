import numpy as np
import pytest
from captures import EYE, LENS, TABLE, THINGS, box, can, in_camera, organised, shoot

from grasptree.common.poses import frame_along, inverse, transform, unit
from grasptree.perception.geometry.render import behind
from grasptree.perception.geometry.voxels import voxel_downsample
from grasptree.perception.segment import segment
from grasptree.perception.viewpoints.recovery import with_views

VIEW = shoot([TABLE, *THINGS, box(0.02, 0.09, (0.05, 0.03, 0.12))], noise=0.0004)
TURN = frame_along(np.array([0.3, -0.8, -0.5]))


@pytest.mark.parametrize(
    "axes",
    [np.eye(3), np.diag([1, -1, -1]), np.diag([1, -1, 1]), TURN],
    ids=["optical", "y up", "mirrored", "turned"],
)
def test_an_organised_cloud_gives_back_its_camera(axes):
    shift = np.array([0.2, 0.1, 1.0]) * (axes is TURN)
    points = organised(VIEW).reshape(-1, 3) @ axes.T + shift
    cloud, how = with_views(points, np.ones(VIEW.depth.shape, bool))
    assert how == "recovered"
    assert cloud.views[0].intrinsics.fy == pytest.approx(LENS.fy, abs=0.01)
    np.testing.assert_allclose(cloud.viewpoint, shift, atol=1e-4)
    assert np.abs(behind(cloud.views[0], points)).max() < 1e-5


def test_the_pixels_are_found_again_in_shuffled_points():
    points = np.random.default_rng(0).permutation(in_camera(VIEW).points)
    cloud, how = with_views(points, claimed=np.array([1.0, 0, 0]))
    assert how == "recovered"
    np.testing.assert_allclose(cloud.views[0].depth, VIEW.depth, atol=1e-6)


def test_a_thinned_cloud_keeps_a_viewpoint_that_is_true():
    cloud, how = with_views(voxel_downsample(in_camera(VIEW).points, 0.004)[0])
    assert how == "stated" and not cloud.viewpoint.any()
    cloud, how = with_views(VIEW.points(), claimed=np.array(EYE))
    assert how == "stated" and tuple(cloud.viewpoint) == EYE


@pytest.mark.parametrize(
    ("axes", "shift"),
    [
        (np.eye(3), (0.5, 0, 0)),
        (np.eye(3), (0, 0, 0.75)),
        (np.eye(3)[[1, 2, 0]], (0, 0, 0)),
        (TURN, (3, 1, -2)),
    ],
    ids=["robot base", "room floor", "y up", "turned"],
)
def test_an_untrue_viewpoint_is_estimated_from_the_shadows(axes, shift):
    cloud, how = with_views(VIEW.points() @ axes.T + shift)
    assert how == "estimated"
    assert unit(cloud.viewpoint - shift) @ unit(axes @ EYE) > np.cos(np.radians(12))
    scene = segment(cloud)
    assert scene.table.normal @ axes[:, 2] > 0.999 and len(scene.objects) == 3


def test_a_table_drawn_on_a_grid_is_not_taken_for_pixels():
    x, y = np.mgrid[-0.2:0.2:0.002, -0.2:0.2:0.002].reshape(2, -1)
    z = 0.75 + 0.05 * ((abs(x - 0.1) < 0.025) & (abs(y) < 0.025))
    scene = segment(with_views(np.column_stack([x, y, z]))[0])
    assert scene.table.normal[2] > 0.999 and len(scene.objects) == 1


def test_points_from_all_round_get_more_views():
    eyes = [(0, -0.5, 0.3), (0.45, 0.25, 0.3), (-0.45, 0.25, 0.3)]
    points = np.concatenate([shoot([can(0, 0, 0.035, 0.12)], eye, (0, 0, 0.06)).points() for eye in eyes])
    cloud, _ = with_views(points[points[:, 2] > 0])
    (item,) = segment(cloud).objects
    assert len(cloud.views) > 1
    assert np.mean(((item.points - (0, 0, 0.06)) * item.normals).sum(axis=1) > 0) > 0.85


@pytest.mark.parametrize(
    "T", [np.eye(4), inverse(VIEW.T_world_camera)], ids=["table's frame", "camera's frame"]
)
def test_a_model_sampled_on_all_sides_is_a_table_with_a_whole_object(T):
    rng, size = np.random.default_rng(0), np.array([0.04, 0.06, 0.08])
    faces = rng.uniform(-0.5, 0.5, (6000, 3))
    faces[np.arange(6000), np.arange(6000) % 3] = rng.choice([-0.5, 0.5], 6000)
    points = np.concatenate(
        [rng.uniform(-0.25, 0.25, (40_000, 3)) * (1, 1, 0), (faces + np.array([0, 0, 0.5])) * size]
    )
    scene = segment(with_views(transform(T, points))[0])
    (item,) = scene.objects
    assert scene.table.normal @ T[:3, 2] > 0.999
    assert np.mean(((item.points - item.centre) * item.normals).sum(axis=1) > 0) > 0.85
