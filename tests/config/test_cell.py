import pytest
from picking import robot

from grasptree.common.errors import InputError
from grasptree.config.cell import load_cell
from grasptree.config.spec import SHIPPED
from grasptree.robots.devices import HandState
from grasptree.robots.motion.planner import MotionPlanner


def edited(tmp_path, old, new, file="cells/ur5e.yaml", name="cell.yaml"):
    text = (SHIPPED / file).read_text()
    assert old in text
    (tmp_path / name).write_text(text.replace(old, new))
    return tmp_path / name


@pytest.mark.parametrize("name", ["ur5e", "panda", "ur5e-two-cameras", "ur5e-wrist", "lwr4-barrett"])
def test_in_a_shipped_cell_the_arm_gets_from_home_to_each_pose_and_bin(name):
    arm, spec = robot(name), robot(name).spec
    home = arm.postures("home", arm.kinematics.ready)[0]
    motion_planner = MotionPlanner(arm, None, home, HandState(spec.hand.model.opening, False))
    assert motion_planner.space.gaps(home[None]).min() > 0
    assert all(motion_planner.to(pose).duration < 5 for pose in spec.poses)
    assert all(motion_planner.into(bin, 0, False).transit.duration < 5 for bin in spec.bins.values())


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("version: 1", "version: 2", "the cell has format 2"),
        ("model: ur5e", "model: ur5", r"cell.yaml:6:10: arm.model: unknown arm 'ur5' \(did you mean 'ur5e'"),
        ("pick_area", "pickarea", "did you mean 'pick_area'"),
        ("  home:", "  rest:", "needs a pose named home"),
        ("[1.6, -1.62, ", "[", "has 6 joints, not 4"),
        ("[1.6, -1.62, -1.5,", "[1.6, -1.62, -3.5,", "joint 3 of the ur5e turns from"),
        ("[1.6,", "[90,", "can only be degrees"),
        ("max: [0.85,", "max: [-0.85,", "must be smaller in min than in max"),
        ("0.34, 0.14]}", "0.34, 0.14], wall: 10}", "leave no room"),
    ],
)
def test_a_mistake_is_named(tmp_path, old, new, complaint):
    with pytest.raises(InputError, match=complaint):
        load_cell(edited(tmp_path, old, new))


def test_an_arm_of_ones_own_is_found_beside_the_cell(tmp_path):
    edited(tmp_path, "d: 0.1625", "d: 0.2", "arms/ur5e.yaml", "taller.yaml")
    assert load_cell(edited(tmp_path, "model: ur5e", "model: taller.yaml")).arm.model.joints[0].d == 0.2


def test_a_real_cell_is_slow_until_its_file_says_otherwise(tmp_path):
    assert load_cell().speed == 1
    assert load_cell(edited(tmp_path, "driver: sim", "driver: other")).speed == 0.25
