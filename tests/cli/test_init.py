import numpy as np
import pytest
from urdfs import arm_urdf

from grasptree.cli.init import command as init
from grasptree.common.errors import InputError
from grasptree.config.cell import load_cell
from grasptree.robots.robot import Robot
from grasptree.robots.sim.cell import SimCell
from grasptree.trees.tree import load_tree


def test_an_arm_of_five_joints_on_a_pedestal_clears_its_first_cell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "arm.urdf").write_text(arm_urdf(stand="0.2 -0.1 0.9", five_joints=True))
    init(arm="arm.urdf", tip="tool", out=tmp_path / "cells/first.yaml")
    spec = load_cell(tmp_path / "cells/first.yaml")
    spec = spec.model_copy(update={"scene": spec.scene.model_copy(update={"count": (2, 2)})})
    with SimCell(spec) as cell:
        assert load_tree("clear_table").run(cell)
        truth = cell.truth()
    assert (truth["delivered"], truth["table_strikes"], truth["fixture_strikes"]) == (2, 0, 0)


def test_a_small_arms_bin_is_not_in_the_way_of_its_shoulder(tmp_path):
    init(arm="ur3e", out=tmp_path / "cell.yaml")
    (tmp_path / "once.yaml").write_text("root: {Sequence: [CaptureCloud, Segment, {Subtree: pick}]}")
    with SimCell(load_cell(tmp_path / "cell.yaml")) as cell:
        assert load_tree(tmp_path / "once.yaml").run(cell)


# At zero, by the maker's table: x = a2 + a3, y = -(d4 + d6), z = d1 - d5.
@pytest.mark.parametrize(
    ("name", "flange"),
    [
        ("ur3e", (-0.45675, -0.22315, 0.0665)),
        ("ur10e", (-1.18425, -0.2907, 0.06085)),
        ("ur16e", (-0.8384, -0.2907, 0.06085)),
    ],
)
def test_a_shipped_arm_gets_a_cell_that_it_reaches(tmp_path, name, flange):
    init(arm=name, hand="robotiq-2f85", out=tmp_path / "cell.yaml")
    robot = Robot(load_cell(tmp_path / "cell.yaml"))
    assert np.allclose(robot.kinematics.frames(np.zeros(6))[-1, :3, 3], flange)
    down = np.diag([1.0, -1, -1, 1])
    down[:3, 3] = *robot.spec.scene.centre, robot.spec.table_height + 0.02
    assert robot.reachable(down)


def test_a_file_is_not_replaced_unasked(tmp_path):
    (out := tmp_path / "cell.yaml").write_text("mine")
    with pytest.raises(InputError, match="--force"):
        init(out=out)
    assert out.read_text() == "mine"
