import pytest
from picking import down, posture

from grasptree.config.cell import load_cell
from grasptree.skills.motion.step_aside import StepAside


def test_an_arm_over_the_table_goes_home(run_skill, scripted_cell, cell_spec):
    scripted_cell.arm.position = posture(scripted_cell.robot, down(z=0.2))
    assert run_skill(StepAside)
    assert scripted_cell.arm.joints() == pytest.approx(cell_spec.poses["home"].joints)


def test_an_arm_that_hides_nothing_stays(run_skill, scripted_cell):
    scripted_cell.arm.position = posture(scripted_cell.robot, down(0.1, -0.56, 0.25))
    result = run_skill(StepAside)
    assert result and result.commands == []


@pytest.mark.parametrize("cell_spec", [load_cell("ur5e-wrist")], ids=["wrist"])
def test_a_wrist_camera_is_taken_to_where_it_looks_from(run_skill, scripted_cell, cell_spec):
    assert run_skill(StepAside)
    assert scripted_cell.tool_pose() == pytest.approx(cell_spec.poses["look"].matrix, abs=0.0005)
