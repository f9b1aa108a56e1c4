import json
import subprocess
import sys

import numpy as np
import pytest
import trimesh
from captures import TABLE, THINGS, clean_view, organised, shoot
from file_forms import FORMS, pcd, with_camera
from PIL import Image

from grasptree.cli.main import main
from grasptree.common.poses import transform

GRID, T_WORLD_CAMERA = organised(clean_view()), shoot([TABLE]).T_world_camera
SLOW_IMPORTS = (
    "open3d",
    "mujoco",
    "sklearn",
    "trimesh",
    "scipy.spatial",
    "scipy.ndimage",
)  # a table needs none
CENTRES = np.array([(-0.08, 0.02), (0.07, -0.02)])


@pytest.fixture
def plan(tmp_path, monkeypatch, capsys):
    """Runs the command beside scene.pcd and bare.pcd, and gives its status, output and complaints."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "scene.pcd").write_bytes(pcd(GRID))
    (tmp_path / "bare.pcd").write_bytes(pcd(organised(shoot([TABLE]))))

    def plan(*arguments):
        monkeypatch.setattr(sys, "argv", ["grasptree", "plan", *arguments])
        with pytest.raises(SystemExit) as end:
            main()
        out, err = capsys.readouterr()
        return end.value.code, list(map(json.loads, out.splitlines())) if "--json" in arguments else out, err

    return plan


def aim(answer, T_world_file=T_WORLD_CAMERA):
    """How far the best grasp is from the middle of each object, seen from above."""
    position = transform(T_world_file, np.array(answer["grasps"][0]["pose"])[:3, 3])
    return np.linalg.norm(CENTRES - position[:2], axis=1)


def test_the_answer_has_the_designs_keys_in_the_files_axes(plan):
    status, (answer,), _ = plan("scene.pcd", "--json", "--picture", "out/a.png")
    assert status == 0 and answer["reason"] is None and answer["units"] == "m"
    assert (answer["file"], answer["points"]) == ("scene.pcd", np.isfinite(GRID[..., 2]).sum())
    np.testing.assert_allclose(
        [*answer["table"]["normal"], answer["table"]["offset"]], T_WORLD_CAMERA[2], atol=1e-3
    )
    assert [set(item) for item in answer["objects"]] == [
        {"id", "points", "centre", "color", "color_name", "labels"}
    ] * 2
    assert set(answer["grasps"][0]) >= {"pose", "width", "score", "planner", "object"}
    scores = [grasp["score"] for grasp in answer["grasps"]]
    assert scores == sorted(scores, reverse=True) and aim(answer).min() < 0.03
    with Image.open(answer["picture"]) as picture:
        assert picture.format == "PNG"


def test_other_forms_give_the_same_best_grasp(plan, tmp_path):
    names = ["millimetres.pcd", "big.Ply", "list.npy", "float.TIFF"]
    for name in names:
        (tmp_path / name).write_bytes(FORMS[name](GRID))
    _, (clean, *others), _ = plan("scene.pcd", *names, "--intrinsics", str(with_camera(tmp_path)), "--json")
    for other in others:
        np.testing.assert_allclose(other["grasps"][0]["pose"], clean["grasps"][0]["pose"], atol=2e-3)


def test_every_file_is_answered_and_the_worst_sets_the_status(plan, tmp_path):
    status, (bare, missing, good), err = plan(
        "bare.pcd", "gone.pcd", "scene.pcd", "--json", "--picture", "p.png"
    )
    assert status == 2 and missing == {"file": "gone.pcd", "error": err.strip()}
    assert bare["reason"] and not bare["grasps"] and good["grasps"]
    assert sorted(path.name for path in tmp_path.glob("*.png")) == ["p-1.png", "p-3.png"]


def test_no_grasp_is_status_1_with_the_reason(plan):
    status, out, _ = plan("bare.pcd")
    assert status == 1 and "no grasp: " in out


def test_up_and_the_viewpoint_can_be_told(plan):
    _, (answer,), _ = plan("scene.pcd", "--up", "x", "--viewpoint", "0.1,0,0", "--json")
    assert answer["table"] is None
    assert answer["camera"] == {"position": [0.1, 0, 0], "source": "stated"}


def test_a_crop_chooses_the_object(plan):
    _, (answer,), _ = plan("scene.pcd", "--crop", "-1,-1,0,0,1,2", "--json")
    assert len(answer["objects"]) == 1 and aim(answer)[0] < 0.03


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("", "name a file"),
        ("scene.pcd --planner geometrik", "did you mean 'geometric'"),
        ("scene.pcd --hand claw", "unknown hand"),
        ("scene.pcd --task juggle", "unknown task"),
        ("scene.pcd --units feet", "--units"),
        ("scene.pcd --depth-scale 0", "--depth-scale"),
        ("scene.pcd --up sky", "--up"),
        ("scene.pcd --crop 1,2,3", "xmin,ymin"),
        ("scene.pcd --crop 5,5,5,6,6,6", "leaves nothing; the cloud's extent in metres is x -0."),
        ("scene.pcd --basket-size 600,400,200", "in metres"),
        ("scene.pcd --mask a.png --mask b.png", "give --mask once"),
        ("scene.pcd --fuse", "two or more"),
        ("scene.pcd --experience gone.sqlite", "gone.sqlite"),
    ],
)
def test_bad_input_is_status_2_and_one_sentence(plan, arguments, complaint):
    status, out, err = plan(*arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1) and complaint in err


def test_fused_files_are_answered_once_in_the_world(plan, tmp_path):
    for name, eye in (("a", (0, -0.4, 0.5)), ("b", (0.3, 0.3, 0.5))):
        view = shoot([TABLE, *THINGS], eye)
        np.save(f"{name}.npy", view.depth)
        with_camera(tmp_path, camera_to_world=view.T_world_camera.tolist()).rename(f"{name}.intrinsics.json")
    status, (answer,), _ = plan("--fuse", "a.npy", "b.npy", "--json")
    assert status == 0 and aim(answer, np.eye(4)).min() < 0.03


def test_a_mask_chooses_the_object_and_a_picture_gives_its_colour(plan):
    world = transform(T_WORLD_CAMERA, GRID.reshape(-1, 3)).reshape(GRID.shape)
    can = (world[..., 0] > 0) & (world[..., 2] > 0.003)
    Image.fromarray(can).save("mask.png")
    Image.fromarray(np.where(can[..., None], (200, 30, 10), 90).astype("u1")).save("color.png")
    _, (answer,), _ = plan("scene.pcd", "--mask", "mask.png", "--color", "color.png", "--json")
    assert [item["color"] for item in answer["objects"]] == [[200, 30, 10]] and aim(answer)[1] < 0.03
    Image.fromarray(can[::2, ::2]).save("mask.png")
    status, _, err = plan("scene.pcd", "--mask", "mask.png")
    assert status == 2 and "120 × 90" in err and "240 × 180" in err


def test_only_what_the_background_lacks_is_grasped_and_a_moved_camera_is_told(plan, tmp_path):
    np.save("scene.npy", clean_view().depth)
    with_camera(tmp_path).rename("scene.intrinsics.json")
    np.save("empty.npy", shoot([TABLE, THINGS[0]]).depth + 0 * clean_view().depth)  # with the same holes
    _, (answer,), _ = plan("scene.npy", "--background", "empty.npy", "--json")
    assert len(answer["objects"]) == 1 and aim(answer)[1] < 0.03
    np.save("empty.npy", shoot([TABLE], (0, -0.4, 0.56)).depth)
    _, (answer,), err = plan("scene.npy", "--background", "empty.npy", "--json")
    assert "moved" in answer["warnings"][0] and f"warning: {answer['warnings'][0]}" in err


def test_a_cloud_on_a_map_is_answered_on_the_map(plan):
    offset = np.array([512000, 5405000, 348])
    np.savetxt("map.xyz", transform(T_WORLD_CAMERA, GRID[np.isfinite(GRID[..., 2])]) + offset, "%.4f")
    _, (answer,), _ = plan("map.xyz", "--json")
    T_world_file = np.eye(4) - np.outer((*offset, 0), (0, 0, 0, 1))
    assert len(answer["objects"]) == 2 and aim(answer, T_world_file).min() < 0.03
    assert abs(answer["table"]["normal"] @ offset + answer["table"]["offset"]) < 0.001


def test_a_mesh_is_grasped_as_a_whole(plan):
    trimesh.creation.box((40, 100, 120)).export("box.stl")
    status, (answer,), _ = plan("box.stl", "--json")
    assert (status, answer["table"], answer["units"], len(answer["objects"])) == (0, None, "mm", 1)
    assert abs(answer["grasps"][0]["pose"][0][1]) > 0.95  # it closes across the 40 mm


def test_stdin_answers_each_line_before_the_next_is_sent_and_without_slow_imports(plan):
    command = [
        sys.executable,
        "-c",
        f"import sys; sys.modules |= dict.fromkeys({SLOW_IMPORTS})\n"
        "from grasptree.cli.main import main; main()",
        "plan",
        "--stdin",
        "--json",
    ]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        process.stdin.write(b"\ngone.pcd\r\n")
        assert "no such file" in json.loads(process.stdout.readline())["error"]
        process.stdin.write(b"scene.pcd\n")
        assert json.loads(process.stdout.readline())["grasps"]
    assert process.returncode == 2
