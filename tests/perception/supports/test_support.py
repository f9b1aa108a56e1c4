"""Which plane things stand on, and what is left out as the room."""

from dataclasses import replace

import numpy as np
import pytest
from captures import LENS, TABLE, THINGS, box, can, in_camera, in_world, shoot
from PIL import Image
from scipy import ndimage

from grasptree.perception.anywhere import perceive
from grasptree.perception.cloud import Cloud
from grasptree.perception.files import ReadOptions, read_cloud
from grasptree.perception.segment import segment

NOISE = 0.0008
WIDE = replace(LENS, fx=200.0, fy=200.0)
CEREAL = box(0, 0, (0.16, 0.06, 0.21))
STEPS = [box(-0.3, 0, (0.6, 0.7, 0.02), -0.02), box(0.3, 0, (0.6, 0.7, 0.02), 0.08)]
SHELF = [
    box(0, 0, (0.32, 0.4, 0.01), -0.01),
    box(0, 0.205, (0.32, 0.01, 0.3)),
    *(box(side * 0.155, 0, (0.01, 0.4, 0.3)) for side in (-1, 1)),
]


def centres(scene):
    return sorted(tuple(item.centre) for item in scene.objects)


def test_a_table_that_shows_only_between_boxes_is_found():
    boxes = [box(x, y, (0.13, 0.13, 0.06)) for x in (-0.15, 0, 0.15) for y in (-0.15, 0, 0.15)]
    scene = segment(Cloud.fuse([shoot([TABLE, *boxes], (0, -0.08, 0.62), noise=NOISE)]))
    assert abs(scene.table.offset) < 0.002 and scene.table.normal[2] > 0.999


def test_a_table_is_found_when_the_feet_of_its_objects_are_out_of_the_picture():
    view = shoot([TABLE, can(0, -0.13, 0.06, 0.16)], (0, -0.5, 0.35), (0, 0.08, 0), NOISE)
    scene = segment(Cloud.fuse([view]))
    assert abs(scene.table.offset) < 0.002 and len(scene.objects) == 1


@pytest.mark.parametrize("wall", [False, True])
def test_a_box_before_a_low_camera_is_an_object(wall):
    room = [box(0, 0, (1.2, 0.8, 0.02), -0.02), *[box(0, 0.41, (3, 0.02, 2), -1)] * wall]
    scene = perceive(Cloud.fuse([shoot([*room, CEREAL], (0, -0.6, 0.2), (0, 0, 0.1), NOISE)]))
    assert len(scene.objects) == 1 and scene.height(scene.objects[0]) == pytest.approx(0.21, abs=0.01)
    assert any("1 wall" in warning for warning in scene.warnings) == wall


def test_the_front_edge_of_a_table_is_no_wall():
    view = shoot([box(0, 0, (1.2, 0.5, 0.05), -0.05), *THINGS], (0, -0.9, 0.25), noise=NOISE)
    assert len(perceive(in_camera(view)).objects) == 2


def test_a_table_with_one_small_part_wins_over_more_floor():
    room = [box(0, 0, (0.6, 0.55, 0.03), -0.03), box(0, 0, (9, 9, 0.02), -0.6)]
    view = shoot([*room, box(0, 0, (0.05, 0.03, 0.02))], (0, -0.2, 1.1), noise=NOISE, lens=WIDE)
    scene = perceive(Cloud.fuse([view]))
    assert abs(scene.table.offset) < 0.003 and len(scene.objects) == 1


@pytest.mark.parametrize("places", [[(-0.2, 0)], [(0.2, 0.1)], [(-0.2, 0), (0.2, 0.1)]])
def test_things_stand_on_either_of_two_levels(places):
    things = [box(x, 0, (0.05, 0.05, 0.05), z) for x, z in places]
    scene = perceive(Cloud.fuse([shoot([*STEPS, *things], (0, -0.45, 0.8), noise=NOISE, lens=WIDE)]))
    np.testing.assert_allclose(centres(scene), [(x, 0, z + 0.04) for x, z in places], atol=0.015)
    assert -scene.table.offset == pytest.approx(places[0][1], abs=0.003)
    assert "1 other level" in scene.warnings[0]


@pytest.mark.parametrize("floor_shows", [True, False])
def test_a_shelfs_floor_is_the_support_and_its_boards_are_obstacles(floor_shows):
    things = [box(-0.05, -0.02, (0.06, 0.05, 0.12)), can(0.07, -0.08, 0.03, 0.08)]
    view = shoot([*SHELF, *things], (0, -0.5, 0.2), (0, 0.2, 0.08), NOISE, WIDE)
    if not floor_shows:
        floor = shoot(SHELF[:1], (0, -0.5, 0.2), (0, 0.2, 0.08), lens=WIDE).depth
        view.depth[np.abs(view.depth - floor) < 0.004] = np.nan
    scene = perceive(Cloud.fuse([view]))
    assert scene.table.normal[2] > 0.998 and abs(scene.table.offset) < 0.015 and scene.basket is None
    np.testing.assert_allclose(np.array(centres(scene))[:, 0], (-0.05, 0.07), atol=0.015)
    assert (scene.cloud.points[:, 1] > 0.19).sum() > 1000


def test_a_precise_scanner_keeps_a_thin_part():
    view = shoot([TABLE, box(0, 0, (0.04, 0.03, 0.004))], noise=0.0001)
    assert len(segment(in_camera(view)).objects) == 1


def test_a_bare_table_leaves_nothing_out():
    assert segment(in_world(shoot([TABLE, *THINGS], noise=NOISE))).warnings == ()


@pytest.mark.parametrize("name", ["osd_test52", "osd_test59"])
def test_real_clutter_is_found_whole(shared_data, name):
    folder = shared_data / "scenes" / name
    cloud = read_cloud(folder / "depth.png", ReadOptions(folder / "intrinsics.json"))
    view, scene = cloud.views[0], perceive(cloud)
    labelled = np.asarray(Image.open(folder / "labels.png"))[np.isfinite(view.depth)] > 0
    assert np.median(np.abs(scene.table.height(cloud.points[~labelled]))) < 0.003
    found = np.zeros(view.depth.shape, bool)
    u, v, _ = view.intrinsics.pixels(np.concatenate([item.points for item in scene.objects]))
    found[v, u] = True
    assert ndimage.maximum_filter(found, 7)[np.isfinite(view.depth)][labelled].mean() > 0.95


def test_a_real_shelf_has_a_level_floor(shared_data):
    folder = shared_data / "scenes" / "apc_shelf"
    scene = perceive(read_cloud(folder / "depth.png", ReadOptions(folder / "intrinsics.json")))
    assert scene.table.normal[1] < -0.95 and scene.objects
    assert all(item.centre[2] < 0.7 and abs(item.centre[0]) < 0.15 for item in scene.objects)
