import numpy as np
import pytest

from grasptree.common.poses import look_at
from grasptree.grasping.shape.completion import complete
from grasptree.perception.cloud import Cloud
from grasptree.perception.depth import DepthImage, Intrinsics
from grasptree.perception.scene import Plane, Scene, SceneObject
from grasptree.skills.testing.scenes import UP, Box, box_scene


def ball_scene(radius):
    camera, lens = look_at(np.array([0.5, 0, 0.45]), np.zeros(3)), Intrinsics(200, 200, 350, 350, 99.5, 99.5)
    rays, eye, centre = lens.rays @ camera[:3, :3].T, camera[:3, 3], radius * UP
    a, b = (rays**2).sum(axis=2), rays @ (centre - eye)
    root = b**2 - a * ((centre - eye) @ (centre - eye) - radius**2)
    depth = np.where(root > 0, (b - np.sqrt(root.clip(0))) / a, -eye[2] / rays[..., 2])
    cloud = Cloud.fuse([DepthImage(depth, lens, camera)], UP)
    points = cloud.points[root.ravel() > 0]
    return Scene(cloud, Plane(UP, 0.0), (SceneObject(0, points, (points - centre) / radius),))


def test_a_box_reaches_down_to_the_table():
    scene = box_scene([Box(size=(0.05, 0.08, 0.06))])
    box = complete(scene, scene.objects[0])
    assert box.volume == pytest.approx(0.05 * 0.08 * 0.06, rel=0.15)
    assert box.centre == pytest.approx([0.5, 0, 0.03], abs=0.003)


def test_symmetry_gives_a_ball_its_back_and_its_underside():
    scene = ball_scene(0.04)
    ball = complete(scene, scene.objects[0])
    assert np.linalg.norm(scene.objects[0].centre - 0.04 * UP) > 0.02
    assert ball.centre == pytest.approx([0, 0, 0.04], abs=0.004)
    assert ball.volume == pytest.approx(4 / 3 * np.pi * 0.04**3, rel=0.15)


def test_a_view_from_the_side_gives_a_solid_and_not_a_shell():
    camera = look_at(np.array([0.9, 0.4, 0.09]), np.array([0.5, 0, 0.05]))
    scene = box_scene([Box(size=(0.07, 0.07, 0.1))], camera)
    assert complete(scene, scene.objects[0]).volume > 0.6 * 0.07 * 0.07 * 0.1


def test_an_object_without_symmetry_is_not_given_any():
    scene = box_scene([Box(0.5, 0, (0.04, 0.04, 0.08)), Box(0.54, 0, (0.04, 0.04, 0.02))])
    step = SceneObject(
        0, *(np.vstack([getattr(o, name) for o in scene.objects]) for name in ("points", "normals"))
    )
    assert complete(scene, step).volume == pytest.approx(0.04 * 0.04 * 0.1, rel=0.2)
