import numpy as np
import pytest
import trimesh
from captures import clean_view, organised
from mutations import outcomes

from grasptree.common.errors import InputError
from grasptree.perception.files import read_capture
from grasptree.perception.files.meshes import read_mesh, whole_object

SIZE = np.array([0.04, 0.06, 0.1])


def exported(mesh, form):
    data = mesh.export(file_type=form)
    return data.encode() if isinstance(data, str) else data


@pytest.mark.parametrize("form", ["obj", "stl", "stl_ascii", "ply"])
@pytest.mark.parametrize("scale", [1, 1000])
def test_a_mesh_comes_in_metres(tmp_path, form, scale):
    (path := tmp_path / f"bôx.{form[:3].upper()}").write_bytes(
        exported(trimesh.creation.box(SIZE * scale), form)
    )
    np.testing.assert_allclose(read_mesh(path).extents, SIZE, rtol=1e-6)


def test_pieces_a_byte_order_mark_and_a_missing_material_do_no_harm(tmp_path):
    piece = "v 0 0 {0}\nv .1 0 {0}\nv 0 .1 {0}\nusemtl m{0}\nf -3 -2 -1\n"
    (path := tmp_path / "a.obj").write_text(
        piece.format(0) + "mtllib gone.mtl\no lid\n" + piece.format(0.2), "utf-8-sig"
    )
    np.testing.assert_allclose(read_mesh(path).extents, (0.1, 0.1, 0.2))


@pytest.mark.parametrize(
    ("name", "data", "complaint"),
    [
        ("a.stl", exported(trimesh.creation.box(SIZE), "stl")[:-7], "cut off"),
        ("a.obj", b"v 0 0 0\n", "no faces"),
        ("a.obj", exported(trimesh.creation.box(SIZE * 100), "obj"), "units are unclear"),
    ],
    ids=["cut", "no faces", "centimetres"],
)
def test_a_bad_mesh_is_refused(tmp_path, name, data, complaint):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=complaint):
        read_mesh(tmp_path / name)


def test_a_mesh_is_one_whole_object_with_outward_normals_even_if_inside_out(tmp_path):
    mesh = trimesh.creation.box(SIZE)
    mesh.invert()
    mesh.export(path := tmp_path / "a.ply")
    scene = read_capture(path).scene
    (item,) = scene.objects
    assert scene.table is None and item.mesh is not None
    np.testing.assert_allclose(np.ptp(item.points, axis=0), SIZE, atol=1e-3)
    assert np.mean((item.points * item.normals).sum(axis=1) > 0) > 0.99


def test_both_sides_of_a_thin_wall_face_the_air():
    outline = [(0, 0), (0.04, 0), (0.04, 0.09), (0.038, 0.09), (0.038, 0.002), (0, 0.002)]
    (cup,) = whole_object(trimesh.creation.revolve(outline, sections=64)).objects
    wall = (cup.points[:, 2] > 0.04) & (cup.points[:, 2] < 0.085)
    points, normals = cup.points[wall, :2], cup.normals[wall, :2]
    inner = np.linalg.norm(points, axis=1) < 0.039
    assert 0.2 < inner.mean() < 0.8
    assert np.array_equal((points * normals).sum(axis=1) < 0, inner)


def test_a_cameras_ply_export_with_faces_is_a_capture(tmp_path):
    grid = organised(clean_view())[30:90, 1:61]
    corners = np.arange(3600).reshape(60, 60)[:-1, :-1].reshape(-1, 1)
    trimesh.Trimesh(grid.reshape(-1, 3), np.add(corners, (0, 60, 1))).export(path := tmp_path / "a.ply")
    assert read_capture(path).scene is None


@pytest.mark.parametrize("form", ["obj", "stl", "ply"])
def test_a_damaged_mesh_gives_a_mesh_or_our_error(tmp_path, form):
    path, good = tmp_path / f"a.{form}", exported(trimesh.creation.box(SIZE), form)
    assert "refused" in outcomes(lambda data: (path.write_bytes(data), read_mesh(path)), [good], 40)
