import numpy as np
import pytest
from picking import down, sent, tips

from grasptree.common.errors import DeviceFault
from grasptree.config.cell import NamedPose
from grasptree.skills.motion.move_to import MoveTo
from grasptree.skills.testing import Box, box_scene


def test_it_goes_to_a_pose_to_joints_and_to_a_name(run_skill, scripted_cell, cell_spec):
    assert run_skill(MoveTo, pose={"position": (0.5, 0, 0.2), "rpy": (np.pi, 0, 0)})
    assert scripted_cell.tool_pose() == pytest.approx(down(z=0.2), abs=0.0005)
    assert run_skill(MoveTo, pose={"joints": cell_spec.arm.model.ready})
    assert scripted_cell.arm.joints() == pytest.approx(cell_spec.arm.model.ready)
    assert run_skill(MoveTo, pose="home")
    assert scripted_cell.arm.joints() == pytest.approx(cell_spec.poses["home"].joints)


def test_it_keeps_out_of_what_the_camera_saw(run_skill, scripted_cell):
    run_skill(MoveTo, pose=down(y=0.2, z=0.05))
    result = run_skill(MoveTo, pose=down(y=-0.2, z=0.05), scene=box_scene([Box(0.55, 0, (0.2, 0.04, 0.15))]))
    assert (
        not (abs(tips(scripted_cell.robot, sent(result)[0]) - (0.55, 0, 0)) < (0.1, 0.02, 0.15))
        .all(axis=1)
        .any()
    )


def test_a_pose_in_the_table_fails_and_nothing_moves(run_skill):
    result = run_skill(MoveTo, pose=down(z=-0.01))
    assert (result.reason, result.kind, result.commands) == (
        "the move would hit the table",
        "unreachable",
        [],
    )


def test_a_halt_stops_the_arm(run_skill):
    assert run_skill(MoveTo, pose=down(z=0.2), halt_after=0.4).commands == ["arm.follow", "arm.stop"]


def test_it_waits_for_an_arm_that_is_still_braking(run_skill, scripted_cell, manual_clock):
    moving = scripted_cell.arm.moving
    scripted_cell.arm.moving = lambda: manual_clock.time < 1 or moving()
    assert run_skill(MoveTo, pose="home").commands[0].time > 1


def test_an_arm_that_never_arrives_is_a_fault(run_skill, scripted_cell):
    scripted_cell.arm.moving = lambda: "arm.follow" in scripted_cell.commands
    with pytest.raises(DeviceFault, match="did not finish"):
        run_skill(MoveTo, pose="home")


def test_mistakes_are_found_before_the_run(cell_spec):
    assert "did you mean 'home'" in MoveTo.refusal(cell_spec, {"pose": "hom"})
    assert "6 joints, not 2" in MoveTo.refusal(cell_spec, {"pose": NamedPose(joints=(0, 0))})
