import csv

import numpy as np
import pytest
from captures import LENS, TABLE, THINGS, clean_view, organised, shoot
from file_forms import FORMS, finite, image, pcd, rows, saved, steps, text, with_camera
from hypothesis import given
from hypothesis import strategies as st

from grasptree.common.errors import InputError
from grasptree.perception.files import ReadOptions, read_capture, read_cloud, read_depth, read_fused
from grasptree.perception.files.formats import read_contents
from grasptree.perception.segment import segment

GRID = organised(clean_view())


@pytest.fixture(scope="module")
def clean_scene():
    from grasptree.perception.cloud import Cloud

    return segment(Cloud.fuse([clean_view()]))


@pytest.fixture
def read(tmp_path):
    def read(name, data, camera=None, **options):
        (tmp_path / name).write_bytes(data)
        return read_capture(tmp_path / name, ReadOptions(with_camera(tmp_path, **camera or {}), **options))

    return read


@pytest.mark.parametrize("name", FORMS)
def test_each_form_gives_the_clean_points_table_and_objects(name, read, clean_scene):
    cloud = read(name, FORMS[name](GRID)).cloud
    np.testing.assert_allclose(cloud.points, finite(GRID), atol=5.1e-4 if "rounded" in name else 2e-6)
    assert cloud.views[0].intrinsics.fx == pytest.approx(LENS.fx, abs=0.01)
    scene = segment(cloud)
    np.testing.assert_allclose(scene.table.normal, clean_scene.table.normal, atol=1e-3)
    centres = [[item.centre for item in each.objects] for each in (scene, clean_scene)]
    np.testing.assert_allclose(*centres, atol=0.002)


@given(
    st.sampled_from([name for name in FORMS if "rounded" not in name]),
    st.integers(0, 2**32),
    st.integers(16, 24),
)
def test_any_points_survive_a_round_trip(tmp_path_factory, name, seed, side):
    grid = np.random.default_rng(seed).uniform((-1, -1, 0.2), (1, 1, 2), (side, 17, 3)).round(3).astype("f4")
    (path := tmp_path_factory.getbasetemp() / name).write_bytes(FORMS[name](grid))
    contents = read_contents(path, ReadOptions())
    expected = grid[..., 2] if contents.is_depth else grid
    scale = contents.values.max() / expected.max()
    assert min(abs(scale / unit - 1) for unit in (1, 100, 1000)) < 1e-5
    np.testing.assert_allclose(contents.values.ravel() / scale, expected.ravel(), atol=1e-5)


def test_units_are_reported(read):
    assert read("a.pcd", pcd(GRID)).units == "m"
    assert read("a.pcd", pcd(GRID * 1000)).units == "mm"
    assert read("a.png", image(steps(GRID, 10_000), "PNG"), {"depth_scale_to_metres": 1e-4}).units == "0.1 mm"


@pytest.mark.parametrize(
    ("name", "data", "flag", "options"),
    [
        ("a.pcd", pcd(GRID * 100), "--units", {"units": "cm"}),
        ("a.pcd", pcd(GRID / 0.0254), "--units", {"units": "in"}),
        ("a.png", image(steps(GRID, 10_000), "PNG"), "--depth-scale", {"depth_scale": 1e-4}),
    ],
    ids=["centimetres", "inches", "tenths"],
)
def test_unclear_units_name_the_flag_that_settles_them(read, name, data, flag, options):
    with pytest.raises(InputError, match=flag):
        read(name, data)
    np.testing.assert_allclose(read(name, data, **options).cloud.points, finite(GRID), atol=1e-4)


def test_a_depth_scale_that_cannot_be_true_of_the_file_is_not_used(read):
    capture = read("a.npy", saved(GRID[..., 2]), {"depth_scale_to_metres": 0.001})
    assert capture.units == "m"


def test_strays_change_neither_the_units_nor_the_objects(read, clean_scene):
    strays = np.random.default_rng(0).uniform(-60, 60, (300, 3))
    capture = read("a.pcd", pcd(np.concatenate([finite(GRID), strays])))
    assert capture.units == "m"
    assert len(segment(capture.cloud).objects) == len(clean_scene.objects) == 2


def test_row_numbers_are_not_taken_for_x(read):
    numbered = np.column_stack([np.arange(len(finite(GRID))), finite(GRID)])
    for head in ("", ",x,y,z\n"):
        cloud = read("a.csv", (head + rows(numbered, "%d,%f,%f,%f\n")).encode()).cloud
        np.testing.assert_allclose(cloud.points, finite(GRID), atol=1e-6)


@pytest.mark.parametrize(
    ("name", "data", "complaint"),
    [
        ("a.pcd", b"", "empty"),
        ("a.pcd", pcd(GRID)[:-5], "cut off"),
        ("a.pcd", pcd(GRID)[:60], "cut off"),
        ("a.pcd", FORMS["compressed.pcd"](GRID)[:-5], "cut off"),
        ("a.pcd", FORMS["old.pcd"](GRID)[:-60], "cut off"),
        ("a.pcd", pcd(GRID, fields="a b c"), "no x, y and z"),
        ("a.pcd", pcd(GRID * np.nan), "no valid point"),
        ("a.ply", FORMS["big.Ply"](GRID)[:-5], "cut off"),
        ("a.pts", b"3\n1 2 3\n4 5 6\n", "cut off"),
        ("a.xyz", b"1 2 3\n4 5 6\n7 8", "line 3 is cut off"),
        ("a.xyz", b"x y z\n1 2 3\n4 five 6\n", "line 3: 'five' is not a number"),
        ("a.csv", text(GRID, form="%f,%f,%f\n", comma=True), "semicolons"),
        ("a.npy", saved(GRID)[:-5], "cut off"),
        ("a.npy", saved(np.array([{}])), "pickled"),
        ("a.npy", saved(np.ones((5, 2))), "5 × 2"),
        ("a.npy", saved(np.ones((180, 240, 3), np.uint8)), "8-bit or colour"),
        ("a.png", image(np.ones((180, 240), np.uint8), "PNG"), "8-bit"),
        ("a.png", image(np.ones((180, 240, 3), np.uint8), "PNG"), "colour"),
        ("a.jpg", image(np.ones((180, 240, 3), np.uint8), "JPEG"), "colour"),
        ("a.png", image(steps(GRID), "PNG")[:-2000], "cut off"),
        ("a.png", image(steps(GRID)[:90], "PNG"), "240 × 90, but the intrinsics are for 240 × 180"),
        ("a.png", image(steps(GRID * 0), "PNG"), "no valid point"),
        ("a.png", b"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n", "Git LFS pointer"),
        ("a.obj", b"version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"),
        ("a.pcd", b"\x1f\x8b\x08", "unpack"),
        ("a.doc", b"words", "format is unknown"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_by_its_cause(read, name, data, complaint):
    with pytest.raises(InputError, match=f"{name}: .*{complaint}"):
        read(name, data)


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_cloud(tmp_path / "a.pcd")
    with pytest.raises(InputError, match="folder"):
        read_cloud(tmp_path)


def test_a_depth_image_finds_the_intrinsics_of_its_own_name(tmp_path):
    (path := tmp_path / "scene.depth.png").write_bytes(image(steps(GRID), "PNG"))
    with pytest.raises(InputError, match="--intrinsics"):
        read_cloud(path)
    with_camera(tmp_path).rename(tmp_path / "scene.intrinsics.json")
    assert read_depth(path).intrinsics == LENS


def test_fused_views_meet_in_the_world_or_say_that_they_do_not(tmp_path):
    files = []
    for name, eye in (("a", (0, -0.4, 0.5)), ("b", (0.3, 0.3, 0.5))):
        view = shoot([TABLE, *THINGS], eye)
        (folder := tmp_path / name).mkdir()
        np.save(folder / "depth.npy", view.depth)
        files.append(
            (
                folder / "depth.npy",
                ReadOptions(with_camera(folder, camera_to_world=view.T_world_camera.tolist())),
            )
        )
    scene = segment(read_fused(files).cloud)
    np.testing.assert_allclose([*scene.table.normal, scene.table.offset], (0, 0, 1, 0), atol=1e-3)
    assert len(scene.objects) == 2
    lowered = view.T_world_camera - np.outer((0, 0, 0.05, 0), (0, 0, 0, 1))
    with_camera(folder, camera_to_world=lowered.tolist())
    capture = read_fused(files)
    assert f"{files[1][0]} is registered" in capture.warnings[0]
    np.testing.assert_allclose(capture.cloud.views[1].T_world_camera, view.T_world_camera, atol=3e-3)
    with_camera(folder, camera_to_world=view.T_world_camera.tolist(), depth_scale=1.12)
    np.testing.assert_allclose(read_fused(files).cloud.views[1].points(), view.points(), atol=3e-3)
    with_camera(folder, camera_to_world=(lowered + np.outer((0, 0.25, 0, 0), (0, 0, 0, 1))).tolist())
    capture = read_fused(files)
    assert len(capture.cloud.views) == 1 and f"{files[1][0]} is left out" in capture.warnings[0]
    with_camera(folder)
    with pytest.raises(InputError, match="camera_to_world"):
        read_fused(files)


def test_the_real_captures_have_their_listed_points(shared_data):
    folder = shared_data / "clouds"
    for row in csv.DictReader((folder / "index.csv").read_text().splitlines()):
        capture = read_capture(
            folder / row["file"], ReadOptions(row["intrinsics_file"] and folder / row["intrinsics_file"])
        )
        assert (len(capture.cloud), capture.units) == (int(row["valid_points"]), row["units"])


def test_both_real_views_of_a_tote_are_fused(shared_data):
    paths = sorted((shared_data / "clouds").glob("arc_tote_sparse_view?.depth.png"))
    views = read_fused([(path, ReadOptions()) for path in paths]).cloud.views
    bare = [
        points[np.hypot(*(points[:, :2] - (0.92, 0.19)).T) < 0.04] for points in (v.points() for v in views)
    ]
    floors = [np.median(points[:, 2]) for points in bare]
    assert len(floors) == 2 and abs(floors[0] - floors[1]) < 0.01


def test_single_precision_on_a_map_is_refused(read):
    with pytest.raises(InputError, match="rounded to 500 mm"):
        read("a.npy", saved((finite(GRID) + np.array([512000, 5405000, 348])).astype("f4")))
