from dataclasses import replace

import numpy as np
import pytest
from captures import TABLE, box, in_camera, in_world, shoot
from scipy.spatial.transform import Rotation

from grasptree.common.errors import InputError
from grasptree.common.poses import pose
from grasptree.perception.cloud import Cloud
from grasptree.perception.depth import Intrinsics
from grasptree.perception.segment import segment
from grasptree.perception.segmentation.features import _spreads
from grasptree.perception.segmentation.model import SegmentationModel, shipped_model


def painted(solids, colors):
    view, image = shoot([TABLE, *solids], noise=0.0008), np.full((180, 240, 3), 120, np.uint8)
    for solid, color in zip(solids, colors, strict=True):
        image[shoot([solid]).depth == shoot([TABLE, *solids]).depth] = color
    return replace(view, color=image)


def test_colour_parts_boxes_that_stand_flush():
    boxes = [box(-0.035, 0, (0.07, 0.1, 0.05)), box(0.035, 0, (0.07, 0.1, 0.05))]
    view = painted(boxes, [(200, 40, 30), (30, 60, 190)])
    assert sorted(item.color for item in segment(in_world(view)).objects) == [(30, 60, 190), (200, 40, 30)]
    assert len(segment(in_world(replace(view, color=None))).objects) == 1


def test_a_label_does_not_cut_a_box():
    view = painted(
        [box(0, 0, (0.06, 0.06, 0.12)), box(0, 0, (0.0601, 0.0601, 0.05), 0.035)],
        [(220, 200, 30), (30, 60, 160)],
    )
    assert len(segment(in_world(view)).objects) == 1


def test_an_object_is_whole_behind_one_that_hides_its_middle():
    solids = [box(0, 0.04, (0.2, 0.05, 0.04)), box(0, -0.04, (0.04, 0.05, 0.17))]
    objects = segment(in_world(painted(solids, [(200, 40, 30), (30, 60, 190)]))).objects
    assert len(objects) == 2
    assert max(np.ptp(item.points[:, 0]) for item in objects) == pytest.approx(0.2, abs=0.01)


def test_pixels_that_fly_from_an_edge_are_no_object():
    view = shoot([TABLE, box(0, 0, (0.1, 0.05, 0.15))], noise=0.0008)
    top = np.flatnonzero(np.diff(view.depth[:, 120]) < -0.05)[0]
    view.depth[top - 4 : top + 1, 108:132] = (view.depth[top, 120] + view.depth[top + 1, 120]) / 2
    assert len(segment(in_world(view)).objects) == 1


def test_a_part_as_small_as_a_crumb_is_an_object():
    solids = [box(0, 0, (0.1, 0.05, 0.08)), box(0.09, -0.02, (0.016, 0.012, 0.01))]
    assert len(segment(in_camera(shoot([TABLE, *solids], noise=0.0005))).objects) == 2


def test_the_objects_are_the_same_in_any_frame():
    view = shoot([TABLE, box(0, 0, (0.12, 0.12, 0.03)), box(0, 0, (0.03, 0.04, 0.025), 0.03)], noise=0.0008)
    T = pose(Rotation.from_rotvec((1, -2, 0.5)).as_matrix(), (3, -1, 2))
    moved = Cloud.fuse([replace(view, T_world_camera=T @ view.T_world_camera)], T[:3, 2])
    sizes = [[item.size for item in segment(cloud).objects] for cloud in (in_world(view), moved)]
    np.testing.assert_allclose(*sizes, atol=0.006)


def test_spreads_are_the_roots_of_the_eigenvalues():
    factors = np.random.default_rng(0).normal(size=(50, 3, 3))
    covariance = factors @ factors.transpose(0, 2, 1)
    packed = covariance[:, (0, 1, 2, 0, 0, 1), (0, 1, 2, 1, 2, 2)]
    np.testing.assert_allclose(_spreads(packed) ** 2, np.linalg.eigvalsh(covariance), atol=1e-9)


def test_a_model_of_another_format_is_refused(tmp_path):
    np.savez(file := tmp_path / "model.npz", **shipped_model().arrays() | {"format": 2})
    with pytest.raises(InputError, match="format 2"):
        SegmentationModel.load(file)


def test_a_small_part_alone_on_the_table_is_an_object():
    assert len(segment(in_camera(shoot([TABLE, box(0, 0, (0.016, 0.012, 0.01))], noise=0.0005))).objects) == 1


def test_a_parcel_is_one_object():
    lens = Intrinsics(640, 480, 570, 570, 320, 240)
    view = shoot([TABLE, box(0, 0, (0.4, 0.3, 0.25))], (0, -0.7, 0.9), noise=0.0003, lens=lens)
    assert len(segment(in_world(view)).objects) == 1
