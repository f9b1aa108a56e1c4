"""Symmetries and poses of shapes whose answers are plain."""

import numpy as np
import pytest
import trimesh
from scipy.spatial.transform import Rotation

from grasptree.common.poses import UP, pose
from grasptree.perception.recognition.footprint import Footprint, depth_inside, yawed
from grasptree.perception.recognition.lookalikes import is_ambiguous, likeliest
from grasptree.perception.recognition.models import KnownObject, Shape
from grasptree.perception.recognition.outline import fit_outline
from grasptree.perception.recognition.symmetry import ROUND, symmetries
from grasptree.perception.recognition.unknown import locate_unknown
from grasptree.perception.recognition.workpiece import Workpiece, rise


def surface(*meshes):
    mesh = trimesh.util.concatenate(meshes)
    points, faces = trimesh.sample.sample_surface(mesh, int(mesh.area / 0.002**2), seed=0)
    return Shape(np.array(points), mesh.face_normals[faces])


def box(*size, at=(0, 0)):
    return trimesh.creation.box(size, pose(position=(*at, size[2] / 2)))


def cylinder(radius, low, high):
    return trimesh.creation.cylinder(radius, segment=[(0, 0, low), (0, 0, high)])


def from_above(shape, towards=(0.3, 0, 1)):
    return shape.select(shape.normals @ towards > 0.1)


@pytest.mark.parametrize(
    ("meshes", "count", "folds"),
    [
        ([box(0.06, 0.04, 0.02)], 4, 2),
        ([box(0.04, 0.04, 0.04)], 24, 4),
        ([cylinder(0.02, 0, 0.04), cylinder(0.01, 0.04, 0.06)], ROUND, ROUND),
        ([box(0.06, 0.03, 0.02), box(0.02, 0.03, 0.04, at=(0.02, 0))], 1, 1),
    ],
    ids=["brick", "cube", "bottle", "step"],
)
def test_symmetries(meshes, count, folds):
    turns, about_z = symmetries(surface(*meshes))
    assert (len(turns), about_z) == (count, folds)


def test_a_bump_inside_a_scanned_cup_does_not_give_it_a_turn():
    wall = trimesh.creation.annulus(0.027, 0.03, segment=[(0, 0, 0), (0, 0, 0.05)])
    bump = trimesh.creation.box((0.012, 0.02, 0.02), pose(position=(0.016, 0, 0.025)))
    assert symmetries(surface(wall, bump))[1] == ROUND


def test_an_outline_of_points_that_lie_over_each_other_has_an_inside():
    outline = Footprint.of(box(0.06, 0.04, 0.02).vertices).outline
    assert depth_inside(outline, np.array([(0, 0), (0.04, 0)])) == pytest.approx((0.02, -0.01))


def test_a_box_with_no_mesh_is_turned_as_its_length_either_way_round():
    seen = from_above(surface(box(0.08, 0.05, 0.03)).moved(pose(yawed(0.5), (0.5, 0.1, 0))))
    located = locate_unknown(seen, 0.0, upright=False)
    miss = located.miss(pose(yawed(0.6 + np.pi), (0.504, 0.1, 0)))
    assert (*miss.offset, miss.tilt) == pytest.approx((-0.004, 0, 0), abs=0.0005)
    assert miss.turn == pytest.approx(0.1, abs=0.02)


def test_a_bottle_with_no_mesh_is_upright_on_its_broad_end():
    bottle = surface(cylinder(0.025, 0, 0.08), cylinder(0.01, 0.08, 0.12))
    T = pose(np.array([[0, 0, -1], [0, 1, 0], [1, 0, 0]]), (0.5, 0, 0.025))
    located = locate_unknown(from_above(bottle.moved(T), UP), 0.0, upright=True)
    assert located.T_world_object[:3, 2:] == pytest.approx(T[:3, 2:], abs=0.02)
    assert located.T_world_object[:3, 3] == pytest.approx(T[:3, 3], abs=0.002)


def test_the_hidden_side_of_a_standing_bottle_does_not_shift_it():
    seen = from_above(surface(cylinder(0.03, 0, 0.1), cylinder(0.01, 0.1, 0.13)), (0.5, 0, 1))
    seen = seen.select(
        (seen.points[:, 0] > -0.011) & ((seen.points[:, 2] > 0.1001) | (seen.points[:, 0] > 0.005))
    )
    assert locate_unknown(seen, 0.0, upright=True).T_world_object[:2, 3] == pytest.approx((0, 0), abs=0.001)


def test_a_cube_is_steady_and_a_pencil_on_its_end_is_not():
    cube, pencil = (trimesh.creation.box(size).vertices for size in ((0.04,) * 3, (0.01, 0.01, 0.2)))
    assert rise(cube, UP) == pytest.approx(0.02 * (np.cos(0.1745) + np.sin(0.1745) - 1), abs=1e-5)
    assert rise(pencil, UP) < 0


def test_a_squat_can_with_no_mesh_is_upright_on_an_end_and_not_on_its_rolling_side():
    can = surface(cylinder(0.03, 0, 0.035))
    lying = can.moved(pose(np.array([[0, 0, -1], [0, 1, 0], [1, 0, 0]]), (0, 0, 0.03)))
    assert locate_unknown(from_above(can), 0.0, upright=True).up == pytest.approx(UP)
    axis = locate_unknown(from_above(lying, UP), 0.0, upright=True).T_world_object[:3, 2]
    assert abs(axis) == pytest.approx((1, 0, 0), abs=0.03)


def test_noise_does_not_widen_or_shift_an_outline():
    seen = from_above(surface(box(0.08, 0.05, 0.03)), (0.3, 0.3, 1)).moved(pose(yawed(0.5), (0.5, 0.1, 0)))
    noise = np.random.default_rng(0).normal(0, 0.0007, seen.points.shape)
    outline = fit_outline(Shape(seen.points + noise, seen.normals))
    assert outline.centre == pytest.approx((0.5, 0.1), abs=0.001)
    assert outline.size == pytest.approx((0.08, 0.05), abs=0.002)
    assert outline.yaw == pytest.approx(0.5, abs=0.02)


def test_a_wedge_has_no_such_outline():
    assert fit_outline(surface(trimesh.creation.cylinder(0.05, 0.03, sections=3))) is None


def test_a_toy_with_no_mesh_gets_the_walls_that_were_not_seen():
    truck = surface(box(0.06, 0.03, 0.04), box(0.03, 0.03, 0.02, at=(0.045, 0)))
    located = locate_unknown(from_above(truck, (0, 0.4, 1)), 0.0, upright=False)
    whole = located.piece.shape.moved(located.T_world_object)
    x, y, z = whole.points[whole.normals[:, 1] < -0.99].T
    assert y == pytest.approx(-0.015, abs=0.002)
    assert (z[x < 0.02].max(), z[x > 0.04].max()) == pytest.approx((0.04, 0.02), abs=0.003)


def test_a_box_falls_onto_its_feet_from_as_far_as_its_diagonal():
    ups, leeways = Workpiece.of(KnownObject.of("box", box(0.03, 0.09, 0.08))).leans
    sideways, lengthways = np.degrees(np.arcsin(abs(ups[:, :2]).max(axis=0)))
    assert 15 < sideways < np.degrees(np.arctan(0.03 / 0.08)) + 1 and lengthways > 30
    assert np.degrees(leeways.max()) == pytest.approx(20, abs=5)


def test_a_fruits_turn_is_told_by_bumps_of_a_millimetre():
    fruit = trimesh.creation.icosphere(3, 0.03)
    x, y, z = fruit.vertices.T / 0.03
    fruit.vertices *= 1 + 0.025 * (np.sin(4 * x + 1) * np.cos(3 * y + 2) + np.sin(5 * z + 2 * y))[:, None]
    piece = Workpiece.of(KnownObject.of("fruit", fruit))
    middle, R = piece.bounds.mean(axis=0), Rotation.from_rotvec((1, 0.5, 2)).as_matrix()
    _, found = likeliest(piece, from_above(piece.shape), pose(R, middle - R @ middle))
    assert is_ambiguous(piece) and Rotation.from_matrix(found[:3, :3]).magnitude() < 0.05
