import numpy as np
import pytest

from grasptree.common.poses import pose
from grasptree.config.hand import load_hand
from grasptree.planners.templates.axes import height_axes
from grasptree.planners.templates.heightmaps import BACKGROUND, OCCLUSION, SURFACE, VOID, Relief, map_size
from grasptree.skills.testing import Box, box_scene

ON_TOP = pose(position=(0.5, 0, 0.06))[None]  # of the default box; the camera is at +x


def grids(scene):
    shape = Relief(scene, scene.objects[0], 0.15).at(ON_TOP)
    return shape.heights.reshape(30, 30), shape.kinds.reshape(30, 30)


def test_maps_have_the_papers_sizes(hand):
    assert (map_size(hand), map_size(load_hand("barrett"))) == pytest.approx((0.15, 0.25))


def test_a_box_is_surface_its_shadow_occlusion_and_the_table_background(one_box_scene):
    heights, kinds = grids(one_box_scene)
    assert (kinds[11:19, 11:19] == SURFACE).all() and np.abs(heights[11:19, 11:19]).max() < 1e-4
    assert (kinds[8:10, 13:17] == OCCLUSION).all() and -0.06 < heights[8, 15] < heights[9, 15] < 0
    assert (kinds[21:] == BACKGROUND).all() and heights[21:] == pytest.approx(-0.06)


def test_a_neighbour_is_background_and_without_a_table_there_is_void():
    scene = box_scene([Box(), Box(0.5, 0.06, (0.03, 0.02, 0.08))])
    heights, kinds = grids(scene)
    assert (kinds[15, 27], heights[15, 27]) == (BACKGROUND, pytest.approx(0.02))
    item = scene.objects[0]
    alone = type(scene)(type(scene.cloud)(item.points, scene.cloud.viewpoint), None, (item,))
    assert set(grids(alone)[1].ravel()) == {SURFACE, VOID}


def test_each_of_the_16_turns_is_the_map_of_its_own_frame():
    scene = box_scene([Box(size=(0.09, 0.03, 0.06))])
    relief = Relief(scene, scene.objects[0], 0.15)
    frames, maps = relief.around(pose(position=(0.5113, 0.0071, 0.06))[None])
    assert np.arctan2(frames[:, 1, 0], frames[:, 0, 0]) % (2 * np.pi) == pytest.approx(
        np.arange(16) * np.pi / 8
    )
    assert (maps.kinds == relief.at(frames).kinds).mean() > 0.999


def test_height_axes_stand_on_faces_that_the_camera_sees(one_box_scene):
    axes = height_axes(one_box_scene, one_box_scene.objects[0], 40)
    normals, origins = axes[:, :3, 2], axes[:, :3, 3]
    assert np.linalg.det(axes) == pytest.approx(1)
    assert (((one_box_scene.cloud.viewpoint - origins) * normals).sum(axis=1) > 0).all()
    assert (normals[:, 2] > 0.99).sum() > 5 and (normals[:, 0] > 0.99).sum() > 5
