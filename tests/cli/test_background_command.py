from pathlib import Path

import numpy as np
import pytest

from grasptree.cli import background
from grasptree.common.errors import InputError
from grasptree.config.cell import load_cell
from grasptree.config.scene import SceneSpec
from grasptree.config.spec import locate
from grasptree.perception.cloud import Cloud
from grasptree.robots.calibration.cell_file import write_background_name
from grasptree.robots.connect import open_cell
from grasptree.skills.perception.segment import Segment

POSE = "pose: {position: [0.76, 0, 0.8], rpy: [-2.83, 0, 1.5708]}"


def cell_file(folder, camera=f"\n    driver: sim\n    {POSE}"):
    text, shipped = locate("cell", "ur5e").read_text(), f"\n    driver: sim\n    {POSE}"
    assert shipped in text
    (folder / "cell.yaml").write_text(text.replace(shipped, camera))
    return folder / "cell.yaml"


def test_one_command_lets_segment_find_black_objects(tmp_path, run_skill, skill_context, capsys):
    path = cell_file(tmp_path)
    background.command(str(path), frames=2)
    assert not capsys.readouterr().err
    scene = SceneSpec(count=(2, 2), families=("box",), layout="scattered", conditions={"black": 1})
    skill_context.cell.spec = spec = load_cell(path).model_copy(update={"scene": scene})
    with open_cell(spec) as cell:
        cloud = Cloud.fuse([cell.capture("overhead")], np.array([0.0, 0, 1]))
    found = run_skill(Segment, cloud=cloud).outputs["scene"]
    assert len(found.objects) == 2 and "2 objects returned no depth" in found.warnings[0]


@pytest.mark.parametrize(
    "camera", [f" {{driver: sim, {POSE}}}", f"\n    driver: sim\n    background:\n    {POSE}"]
)
def test_the_name_is_written_into_any_style_of_yaml(tmp_path, camera):
    path = cell_file(tmp_path, camera)
    write_background_name(path, "overhead", Path("empty: 1.npz"))
    assert load_cell(path).cameras["overhead"].background == tmp_path / "empty: 1.npz"


def test_a_wrist_camera_has_no_background(tmp_path):
    wrist = f"\n    driver: sim\n    mount: wrist\n    {POSE}"
    with pytest.raises(InputError, match="overhead is on the wrist"):
        background.command(str(cell_file(tmp_path, wrist)))
    with pytest.raises(InputError, match="only a fixed camera"):
        load_cell(cell_file(tmp_path, f"{wrist}\n    background: empty.npz"))


def test_a_shipped_cell_is_not_changed():
    with pytest.raises(InputError, match="name the copy"):
        background.command("ur5e")
