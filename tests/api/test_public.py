import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from captures import LENS, TABLE, THINGS, clean_view, shoot

import grasptree
from grasptree import public, reference
from grasptree.cli.main import main
from grasptree.config.scene import SceneSpec

ROOT = Path(__file__).parents[2]
K = [[LENS.fx, 0, LENS.cx], [0, LENS.fy, LENS.cy], [0, 0, 1]]
DEPTH = clean_view().depth


def test_the_page_is_current():
    page = (ROOT / "docs/api.md").read_text("utf-8")
    assert page == reference.page(), "python -m grasptree.reference > docs/api.md"


def test_each_public_name_is_the_packages_own():
    assert sorted(grasptree.__all__) == sorted(public.__all__)
    assert all(getattr(grasptree, name) is getattr(public, name) for name in public.__all__)


def test_importing_the_package_imports_no_library():
    code = "import sys, grasptree; sys.exit('numpy' in sys.modules or 'pydantic' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_manual_and_the_tutorials_import_only_public_names():
    for path in [ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("examples/*/*.py")]:
        for module, names in re.findall(
            r"(?m)^from (grasptree\S*) import ([\w, ]+)", path.read_text("utf-8")
        ):
            assert module in ("grasptree", "grasptree.nodes"), path
            assert module != "grasptree" or set(re.findall(r"\w+", names)) <= set(public.__all__), path


def test_an_array_gives_what_the_command_gives_for_its_file(tmp_path, monkeypatch, capsys):
    np.save(path := tmp_path / "depth.npy", DEPTH)
    (tmp_path / "intrinsics.json").write_text(json.dumps(K))
    monkeypatch.setattr(sys, "argv", ["grasptree", "plan", str(path), "--hand", "robotiq-2f85", "--json"])
    with pytest.raises(SystemExit):
        main()
    printed = json.loads(capsys.readouterr().out)
    for result in (
        grasptree.plan(DEPTH, intrinsics=K, hand="robotiq-2f85"),
        grasptree.plan(path, hand=grasptree.load_hand("robotiq-2f85")),
    ):
        assert result and result.to_json() | {"file": str(path), "seconds": printed["seconds"]} == printed


def test_points_and_an_open3d_cloud_give_the_same_objects():
    import open3d

    points = clean_view().points()
    cloud = open3d.geometry.PointCloud(open3d.utility.Vector3dVector(points))
    cloud.colors = open3d.utility.Vector3dVector(np.where(points[:, :1] > 0, (1.0, 0, 0), (0, 0, 1.0)))
    assert len(grasptree.plan(points).scene.objects) == 2
    assert {item.color for item in grasptree.plan(cloud).scene.objects} == {(255, 0, 0), (0, 0, 255)}


def test_arrays_are_fused_with_their_backgrounds():
    eyes = [(0, -0.4, 0.5), (0.3, 0.3, 0.5)]
    views = [shoot([TABLE, *THINGS], eye) for eye in eyes]
    result = grasptree.plan(
        [view.depth for view in views],
        intrinsics=[{"K": K, "camera_to_world": view.T_world_camera} for view in views],
        background=[shoot([TABLE, THINGS[0]], eye).depth for eye in eyes],
        fuse=True,
    )
    (can,) = result.scene.objects
    np.testing.assert_allclose(can.centre[:2], (0.07, -0.02), atol=0.01)


def test_no_grasp_is_false_and_has_a_reason():
    result = grasptree.plan(shoot([TABLE]).depth, intrinsics=LENS)
    assert not result and "no object" in result.reason


@pytest.mark.parametrize(
    ("capture", "arguments", "complaint"),
    [
        (DEPTH, {}, "intrinsics"),
        (DEPTH * 50, {"intrinsics": K}, "with `depth_scale`"),
        (DEPTH, {"intrinsics": K, "mask": np.ones((90, 120), bool)}, "120 × 90.*240 × 180"),
        (DEPTH, {"intrinsics": K, "crop": (1, 2)}, "`crop`: expected xmin"),
        (None, {}, "not NoneType"),
    ],
    ids=range(5),
)
def test_a_mistake_names_the_argument(capture, arguments, complaint):
    with pytest.raises(grasptree.InputError, match=complaint):
        grasptree.plan(capture, **arguments)


def test_a_run_writes_only_where_it_is_told(cell_spec, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tree := tmp_path / "wait.yaml").write_text("root: {Wait: {seconds: 0.1}}")
    cell = cell_spec.model_copy(update={"scene": SceneSpec(count=(1, 1), families=("box",), layout="packed")})
    result = grasptree.run(tree, cell)
    assert (result.status, result.truth["objects"], list(tmp_path.iterdir())) == ("SUCCESS", 1, [tree])
    assert (grasptree.run(tree, cell, out="out").out / "report.html").is_file()
