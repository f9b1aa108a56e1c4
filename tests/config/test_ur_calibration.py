"""A generated calibration, with the size and the quirks of those that ur_calibration writes for real arms."""

import numpy as np
import pytest
import yaml
from emulation import bare, joining, served
from scipy.spatial.transform import Rotation

from grasptree.common.errors import DeviceFault, InputError
from grasptree.config.arm import load_arm
from grasptree.config.cell import CellSpec, load_cell
from grasptree.config.spec import SHIPPED, PoseSpec
from grasptree.robots.arms.body import Body
from grasptree.robots.arms.kinematics import Kinematics
from grasptree.robots.checkup import check_up
from grasptree.robots.collision.boxes import Boxes
from grasptree.robots.connect import open_cell

PI = np.pi
ORIGINS = {
    "shoulder": (0, 0, 0.1633, 0, 0, 1e-7),
    "upper_arm": (0.0003, 0, 0, 1.5696, 0, -2e-6),
    "forearm": (-0.4261, 0, 0, 3.1391, 3.1409, -3.14158),  # nearly no turn at all
    "wrist_1": (-0.3926, -0.0006, 0.1336, 0.0045, -0.0011, 3e-6),
    "wrist_2": (0.0001, -0.0998, 0.0001, 1.5698, 0, 1e-6),
    "wrist_3": (-0.0001, 0.0994, -0.0001, 1.5701, PI, PI),
}
POSTURES = np.random.default_rng(0).uniform(-3, 3, (20, 6))


def cell_file(folder, origins=ORIGINS, cell="ur5e-emulated"):
    joints = {
        name: dict(zip(("x", "y", "z", "roll", "pitch", "yaw"), o, strict=True))
        for name, o in origins.items()
    }
    (folder / "mine.yaml").write_text(yaml.safe_dump({"kinematics": joints | {"hash": "calib_1234"}}))
    data = yaml.safe_load((SHIPPED / f"cells/{cell}.yaml").read_text())
    data["arm"]["calibration"] = "mine.yaml"
    (folder / "cell.yaml").write_text(yaml.safe_dump(data))
    return folder / "cell.yaml"


def as_a_urdf_would(joints):
    position, turn = np.zeros(3), Rotation.identity()
    for origin, angle in zip(ORIGINS.values(), joints, strict=True):
        position += turn.apply(origin[:3])
        turn *= Rotation.from_euler("xyz", origin[3:]) * Rotation.from_euler("z", angle)
    return np.c_[turn.as_matrix(), position]


def test_both_directions_of_the_kinematics_follow_the_file(tmp_path):
    kinematics = Kinematics(load_cell(cell_file(tmp_path)).arm.model, np.eye(4))
    assert np.allclose(kinematics.forward(POSTURES)[:, :3], [as_a_urdf_would(q) for q in POSTURES], atol=1e-8)
    goal = Kinematics(load_arm("ur5e"), np.eye(4)).forward(kinematics.ready + 0.2)
    assert as_a_urdf_would(kinematics.solve(goal, kinematics.ready)) == pytest.approx(goal[:3], abs=1e-5)


def test_the_capsules_stay_on_their_links(tmp_path):
    nothing = Boxes(np.empty((0, 4, 4)), np.empty((0, 3)))
    calibrated, nominal = (
        Body(Kinematics(arm, np.eye(4)), nothing).poses(POSTURES)[..., :3, 3]
        for arm in (load_cell(cell_file(tmp_path)).arm.model, load_arm("ur5e"))
    )
    assert 0.001 < np.linalg.norm(calibrated - nominal, axis=-1).max() < 0.005


def test_a_cell_that_is_written_out_is_not_calibrated_twice(tmp_path):
    cell = load_cell(cell_file(tmp_path))
    assert (
        CellSpec.model_validate(cell.model_dump(mode="json", exclude_unset=True)).arm.model == cell.arm.model
    )


@pytest.mark.parametrize(
    ("origins", "cell", "words"),
    [
        (ORIGINS | {"forearm": (-0.6127, 0, 0, 0, 0, 0)}, "ur5e", "of no ur5e: its forearm is 188 mm off"),
        (
            ORIGINS | {"wrist_3": (0, 0.1166, 0, PI / 2, PI, PI)},
            "ur5e",
            "of no ur5e: its flange is 17 mm off",
        ),
        (dict(list(ORIGINS.items())[:5]), "ur5e", "mine.yaml.*'wrist_3' is missing"),
        (ORIGINS, "panda", "the panda is none"),
    ],
)
def test_the_file_of_another_arm_is_refused(tmp_path, origins, cell, words):
    with pytest.raises(InputError, match=words):
        load_cell(cell_file(tmp_path, origins, cell))


def test_a_healthy_arm_gets_a_warning_until_its_file_is_named(tmp_path, caplog):
    calibrated, nominal = load_cell(cell_file(tmp_path)), bare()
    home, tips = nominal.poses["home"].joints, nominal.hand.T_flange_grasp[:, 3]
    error = (
        as_a_urdf_would(home) @ tips
        - Kinematics(nominal.arm.model, np.eye(4)).forward(np.array(home))[:3] @ tips
    )
    words = f"{np.linalg.norm(error) * 1000:.1f} mm from where"
    assert np.linalg.norm(error) > 0.003
    with served(calibrated) as (emulator, _):
        with open_cell(joining(emulator, calibrated)) as cell:
            assert cell.arm.mismatch < 1e-6 and not caplog.text
        with open_cell(joining(emulator, nominal)):
            assert words in caplog.text and "ros2 launch ur_calibration" in caplog.text
        findings = list(check_up(joining(emulator, nominal)))
        assert [finding.verdict for finding in findings if words in finding.text] == ["warning"]


def test_another_model_of_arm_is_still_refused():
    ur5e = bare().arm.model
    ur5 = [{"d": 0.089159}, {}, {}, {"d": 0.10915}, {"d": 0.09465}, {"d": 0.0823}]
    joints = tuple(joint.model_copy(update=new) for joint, new in zip(ur5e.joints, ur5, strict=True))
    arm = bare().arm.model_copy(update={"model": ur5e.model_copy(update={"joints": joints})})
    with (
        served(bare().model_copy(update={"arm": arm})) as (emulator, _),
        pytest.raises(DeviceFault, match="no calibration explains"),
    ):
        open_cell(joining(emulator))


def test_a_model_in_the_frame_of_urs_urdf_is_the_same_arm_turned_about(tmp_path):
    cell = load_cell(cell_file(tmp_path))
    first, *others = cell.arm.model.joints
    first = first.model_copy(update={"origin": PoseSpec(position=(0, 0, 0.1625), rpy=(0, 0, PI))})
    turned = cell.arm.calibration.applied_to(cell.arm.model.model_copy(update={"joints": (first, *others)}))
    flange = Kinematics(turned, np.eye(4)).forward(POSTURES[0])[:3, 3]
    assert flange == pytest.approx(as_a_urdf_would(POSTURES[0])[:, 3] * [-1, -1, 1])
    in_base_link = cell.model_copy(update={"arm": cell.arm.model_copy(update={"model": turned})})
    with served(cell) as (emulator, _), open_cell(joining(emulator, in_base_link)) as driven:
        assert driven.arm.mismatch < 1e-6
