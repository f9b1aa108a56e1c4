import csv
from dataclasses import replace

import numpy as np
import pytest
from baskets import OVERHEAD, SIZE, WALLS
from scipy.spatial.transform import Rotation

from grasptree.common.poses import inverse, pose
from grasptree.perception.cloud import Cloud
from grasptree.perception.containers.detection import find_basket
from grasptree.perception.files import ReadOptions, read_cloud
from grasptree.perception.segment import segment
from grasptree.skills.testing import Box, box_scene

LOAD = [Box(0.45, 0.1, (0.18, 0.07, 0.09)), Box(0.6, -0.05, (0.05, 0.05, 0.16))]


def seen(boxes, T_new_world=None):
    """From overhead, in a frame where nothing says which way is up."""
    (view,) = box_scene(boxes, OVERHEAD).cloud.views
    T = np.eye(4) if T_new_world is None else T_new_world
    return Cloud.fuse([replace(view, T_world_camera=T @ view.T_world_camera)])


@pytest.mark.parametrize("seed", range(4))
def test_it_is_found_at_any_place_and_turn(seed):
    T_new_world = pose(Rotation.random(random_state=seed).as_matrix(), (seed, -1, 0.3))
    basket = find_basket(seen(WALLS + LOAD, T_new_world))
    T_world_basket = inverse(T_new_world) @ basket.T_world_basket
    assert T_world_basket[:3, 3] == pytest.approx([0.5, 0, 0], abs=0.004)
    assert abs(T_world_basket[0, 0]) > np.cos(np.radians(1))
    assert T_world_basket[2, 2] > np.cos(np.radians(1))
    assert basket.size == pytest.approx(SIZE, abs=0.007)


def test_a_known_size_places_a_wall_that_is_out_of_sight():
    cloud = seen(WALLS + LOAD)
    basket = find_basket(cloud.select(cloud.points[:, 0] < 0.6), size=SIZE)
    assert basket.T_world_basket[:3, 3] == pytest.approx([0.5, 0, 0], abs=0.004)


def test_a_hidden_corner_does_not_matter():
    cloud = seen(WALLS + LOAD)
    hidden = (cloud.points[:, 0] > 0.55) & (cloud.points[:, 1] > 0.02)
    assert find_basket(cloud.select(~hidden)).size == pytest.approx(SIZE, abs=0.007)


def test_one_of_another_size_is_not_taken():
    assert find_basket(seen(WALLS), size=(0.25, 0.2, 0.12)) is None


@pytest.mark.parametrize(
    "boxes",
    [[], LOAD, [Box(size=SIZE)], WALLS[2:], WALLS[1:3]],
    ids=["bare table", "loose objects", "closed box", "two boards", "a corner on a wide table"],
)
def test_other_things_are_no_basket(boxes):
    assert find_basket(seen(boxes)) is None


def test_a_few_points_are_no_basket():
    assert find_basket(Cloud(np.empty((0, 3)), np.zeros(3))) is None


def test_its_walls_are_never_objects():
    cloud = seen(WALLS + LOAD)
    scene = segment(cloud, basket=find_basket(cloud))
    assert sorted(round(item.centre[0], 1) for item in scene.objects) == pytest.approx([0.45, 0.6], abs=0.051)


def test_of_the_real_captures_only_the_totes_are_baskets(shared_data):
    folder = shared_data / "clouds"
    for row in csv.DictReader((folder / "index.csv").read_text().splitlines()):
        intrinsics = folder / row["intrinsics_file"] if row["intrinsics_file"] else None
        cloud = read_cloud(folder / row["file"], ReadOptions(intrinsics=intrinsics))
        basket = find_basket(cloud)
        assert (basket is not None) == ("tote" in row["file"]), row["file"]
        if "empty" in row["file"]:
            assert segment(cloud, basket=basket).objects == ()
