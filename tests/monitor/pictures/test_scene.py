from dataclasses import replace

import numpy as np
import pytest

from grasptree.common.errors import InputError
from grasptree.common.poses import frame_along, pose, transform
from grasptree.config.hand import load_hand
from grasptree.grasping.grasp import Grasp
from grasptree.monitor.pictures.scene import OBJECT_COLOURS, RED, WALLS, draw_scene, frame_scene, save_picture
from grasptree.perception.basket import Basket
from grasptree.perception.cloud import Cloud
from grasptree.perception.scene import Scene

SIZE = (320, 240)


def strongest_channel(image, framing, point):
    u, v, _ = framing.project(np.array(point))
    return "rgb"[np.argmax(image.getpixel((int(u), int(v))))]


def test_the_object_the_hand_and_the_heat_appear_where_they_are(one_box_scene):
    framing = frame_scene(one_box_scene, SIZE)
    grasp = Grasp(pose(frame_along(np.array([0, 0, -1])), (0.5, 0, 0.03)), 0.08, 1, "test")
    front, finger = (0.52, 0, 0.01), (0.5, 0.045, 0.04)
    image = draw_scene(one_box_scene, [grasp], load_hand("parallel-80"), colour=RED, framing=framing)
    assert image.size == SIZE
    assert [strongest_channel(image, framing, point) for point in (front, finger)] == ["b", "r"]
    hot = draw_scene(one_box_scene, heat=np.array([[*front, 1]]), framing=framing)
    assert strongest_channel(hot, framing, front) == "r"


def test_a_captures_colour_is_shown_with_the_objects_outlined_and_the_rest_faded(red_scene):
    framing = frame_scene(red_scene, SIZE)
    pixels = np.array(draw_scene(red_scene, framing=framing), int)
    (u, v), (column, row) = framing.project(np.array([(0.52, 0, 0.03), (0.55, 0, 0)]))[:, :2].astype(int)
    face = pixels[v - 10 : v + 10, u].tolist()  # seen steeply, so with gaps between its rows
    assert [200, 0, 0] in face and list(OBJECT_COLOURS[0]) not in face
    assert pixels[row, column, 0] > pixels[row, column, 1] + 50 > 150
    outlined = np.flatnonzero((pixels[v - 10 : v + 10] == OBJECT_COLOURS[0]).all(axis=2).any(axis=0))
    assert outlined.min() < u < outlined.max()


def test_scenes_with_nothing_in_them_are_drawn(empty_scene):
    for scene in (empty_scene, Scene(Cloud(np.empty((0, 3)), np.ones(3)), None, ())):
        assert draw_scene(scene, title="leer\n空", size=SIZE).size == SIZE


def test_a_picture_that_cannot_be_written_says_so(empty_scene, tmp_path):
    with pytest.raises(InputError, match="cannot be written"):
        save_picture(draw_scene(empty_scene, size=SIZE), tmp_path / "a.nonsense")


@pytest.mark.parametrize(("camera", "seen_from"), [(10, (5, 15)), (45, (30, 40)), (88, (60, 80))])
def test_the_eye_stays_near_the_camera_and_so_under_a_shelf(one_box_scene, camera, seen_from):
    direction = np.array([np.cos(np.radians(camera)), 0, np.sin(np.radians(camera))])
    cloud = replace(one_box_scene.cloud, viewpoint=one_box_scene.objects[0].centre + direction)
    forwards = frame_scene(replace(one_box_scene, cloud=cloud), SIZE).T_world_view[:3, 2]
    assert seen_from[0] < np.degrees(np.arcsin(-forwards[2])) < seen_from[1]


def test_a_containers_rim_is_drawn_whole_and_square_on(red_scene):
    turn = frame_along(np.array([0, 0, 1.0]), np.array([0.6, 0.8, 0]))
    scene = replace(red_scene, basket=Basket(pose(turn, (0.5, 0, 0)), (0.4, 0.3, 0.15)))
    framing = frame_scene(scene, SIZE)
    pixels = np.array(draw_scene(scene, framing=framing), int)
    middles = transform(
        scene.basket.T_world_basket,
        np.array([(0.2, 0, 1), (-0.2, 0, 1), (0, 0.15, 1), (0, -0.15, 1)]) * (1, 1, 0.15),
    )
    at = framing.project(middles)[:, :2].astype(int)
    assert np.abs(pixels[at[:, 1], at[:, 0]] - WALLS).max() < 40
    assert np.abs(at[0] - at[1]).min() <= 1
