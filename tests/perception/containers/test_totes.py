"""Moulded totes, ray cast exactly from the simulator's pieces."""

import json

import numpy as np
import pytest
from PIL import Image
from scipy.spatial import ConvexHull, KDTree
from scipy.spatial.transform import Rotation

from grasptree.common.poses import look_at
from grasptree.config.scene import BasketSpec
from grasptree.learning.store.packing import pack, scene_arrays, scene_from, unpack
from grasptree.perception.anywhere import perceive
from grasptree.perception.cloud import Cloud
from grasptree.perception.containers.detection import find_basket
from grasptree.perception.depth import DepthImage, Intrinsics
from grasptree.perception.files import ReadOptions, read_cloud, read_fused
from grasptree.perception.geometry.open3d import o3d
from grasptree.robots.sim.tote import tote_pieces

CUBE = np.array(np.meshgrid(*[(-0.5, 0.5)] * 3)).reshape(3, -1).T
TROUGH = BasketSpec(size=(0.6, 0.4, 0.16), lean=0.12, floor_radius=(0.12, 0.03), corner_radius=0.03, rim=0.02)
RIBBED = BasketSpec(size=(0.4, 0.3, 0.15), lean=0.2, rim=0.025, ribs=0.012, handles=True)
TABLE = CUBE * (2, 2, 0.01) - (0, 0, 0.013)


def box(size, middle, turn=(0, 0, 0)):
    return Rotation.from_rotvec(turn).apply(CUBE * size) + middle


def shoot(fixed, objects=(), eye=(0.03, -0.08, 1.0), focal=450):
    """A cloud that does not know which way is up, and the points in it that are the objects'."""
    rays = o3d.t.geometry.RaycastingScene(1)
    for corners in [*fixed, *objects]:
        rays.add_triangles(corners.astype("f4"), ConvexHull(corners).simplices.astype("u4"))
    lens, T = Intrinsics(400, 300, focal, focal, 199.5, 149.5), look_at(np.array(eye), np.zeros(3), (0, 1, 0))
    directions = lens.rays @ T[:3, :3].T
    hits = rays.cast_rays(np.dstack([np.broadcast_to(eye, directions.shape), directions]).astype("f4"), 1)
    depth = hits["t_hit"].numpy()
    hit = np.isfinite(depth)
    cloud = Cloud.fuse([DepthImage(np.where(hit, depth, np.nan), lens, T)])
    return cloud, cloud.points[hits["geometry_ids"].numpy()[hit] >= len(fixed)]


def parts(count, half, heights):
    rng = np.random.default_rng(0)
    middles = rng.uniform((-half[0], -half[1], heights[0]), (*half, heights[1]), (count, 3))
    return [box((0.05, 0.03, 0.02), middle, rng.normal(0, (0.4, 0.4, 2))) for middle in middles]


def assert_right(scene, truth):
    for item in scene.objects:
        assert np.median(KDTree(truth).query(item.points)[0]) < 0.004
    found = KDTree(np.concatenate([item.points for item in scene.objects]))
    assert np.mean(found.query(truth)[0] < 0.006) > 0.9


@pytest.mark.parametrize("spec", [TROUGH, RIBBED], ids=["trough", "ribbed"])
@pytest.mark.parametrize("table", [[], [TABLE]], ids=["alone", "on a table"])
def test_an_empty_tote_has_its_true_size_and_no_object(spec, table):
    scene = perceive(shoot(tote_pieces(spec) + table)[0])
    assert scene.basket.size == pytest.approx(spec.size, abs=0.008)
    assert scene.objects == ()


def test_a_curve_that_no_camera_saw_is_an_obstacle():
    cloud, _ = shoot(tote_pieces(TROUGH), eye=(0.75, 0, 0.75), focal=400)
    on_curve = [TROUGH.half_sides(0.04)[0], 0, 0.04]
    assert KDTree(cloud.points).query(on_curve)[0] > 0.03
    assert KDTree(perceive(cloud).cloud.points).query(on_curve)[0] < 0.008


def test_no_wall_is_fitted_through_the_heap_when_the_rim_is_out_of_frame():
    ridge = box((0.015, 0.22, 0.15), (0.08, 0, 0.075))
    cloud, truth = shoot(tote_pieces(TROUGH), [ridge, *parts(25, (0.17, 0.12), (0.02, 0.1))], focal=680)
    assert cloud.points[:, 0].max() < 0.29
    assert_right(perceive(cloud), truth)


@pytest.mark.parametrize("heights", [(0.04, 0.08), (0.13, 0.18)], ids=["half full", "over the rim"])
def test_a_heap_may_hide_the_floor(heights):
    bed = box((0.35, 0.25, 0.002), (0, 0, heights[0] - 0.02), (0.02, 0, 0))
    cloud, truth = shoot(
        tote_pieces(RIBBED), [bed, *parts(400, (0.155, 0.105), heights)], (0, 0.02, 1.5), 1100
    )
    scene = perceive(cloud)
    assert scene.basket.size[:2] == pytest.approx(RIBBED.size[:2], abs=0.015)
    assert_right(scene, truth[truth[:, 2] > heights[0] - 0.01])


def test_a_layer_of_cartons_is_not_the_floor():
    cartons = [box((0.14, 0.1, 0.06), (x, y, 0.03)) for x in (-0.082, 0.082) for y in (-0.062, 0.062)]
    cloud, truth = shoot(tote_pieces(RIBBED), cartons, (0, 0, 1.0), 700)
    assert_right(perceive(cloud), truth)


def test_a_stated_size_is_kept():
    cloud, _ = shoot(tote_pieces(TROUGH), parts(10, (0.15, 0.1), (0.02, 0.06)))
    basket = find_basket(cloud.select(cloud.points[:, 0] < 0.15), size=TROUGH.size)
    assert basket.size == pytest.approx(TROUGH.size, abs=0.002)
    assert basket.T_world_basket[:3, 3] == pytest.approx([0, 0, 0], abs=0.005)


@pytest.mark.parametrize("sides", [1, 2, 3, 4])
def test_boxes_in_a_row_or_a_ring_are_no_basket(sides):
    row = [box((0.04, 0.1, 0.12), (0.2, y, 0.052)) for y in (-0.12, 0, 0.12)]
    boxes = [Rotation.from_euler("z", k * np.pi / 2).apply(each) for k in range(sides) for each in row]
    assert find_basket(shoot([TABLE], boxes)[0]) is None


def test_a_small_open_box_among_others_is_an_object():
    carton = tote_pieces(BasketSpec(size=(0.2, 0.17, 0.08), wall=0.004, corner_radius=0.002))
    scene = perceive(shoot([TABLE], [*carton, box((0.1, 0.1, 0.1), (0.25, 0, 0.042))])[0])
    assert scene.basket is None
    assert max(item.centre[0] for item in scene.objects) == pytest.approx(0.25, abs=0.02)


def test_a_tote_is_found_in_two_views_that_disagree(shared_data):
    paths = sorted((shared_data / "clouds").glob("arc_tote_sparse_view?.depth.png"))
    scene = perceive(read_fused([(path, ReadOptions()) for path in paths]).cloud)
    assert scene.basket is not None
    assert max(scene.height(item) for item in scene.objects) < 0.08  # its walls are 11 cm high or more


def test_a_floor_is_found_though_the_rim_suggests_another_vertical(shared_data):
    path = shared_data / "clouds" / "arc_tote_sparse_view1.depth.png"
    scene = perceive(read_cloud(path))
    assert max(len(item.points) for item in scene.objects) < 2000  # the floor would have 6,000


def test_its_shape_is_stored_with_a_scene():
    scene = perceive(shoot(tote_pieces(TROUGH))[0])
    stored = scene_from(unpack(pack(scene_arrays(scene, exact=True))))
    assert stored.basket.shell() == pytest.approx(scene.basket.shell())
    assert stored.basket.clearance == scene.basket.clearance


@pytest.mark.parametrize("name", ["arc_tote_empty", "arc_tote_sparse_empty", "generated_trough_empty"])
def test_the_shared_empty_totes_are_empty(shared_data, name):
    folder = shared_data / "scenes" / name
    lens = json.loads((folder / "intrinsics.json").read_text())
    depth = np.array(Image.open(folder / "depth.png")) * lens.pop("depth_scale_to_metres")
    scene = perceive(Cloud.fuse([DepthImage(np.where(depth > 0, depth, np.nan), Intrinsics(**lens))]))
    assert scene.basket is not None
    assert scene.objects == ()
