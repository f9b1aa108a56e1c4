import pytest
from picking import feel_below, pick_up, planned

from grasptree.common.errors import DeviceFault
from grasptree.skills.manipulation.execute_grasp import ExecuteGrasp
from grasptree.skills.motion.move_linear import MoveLinear


def test_it_preshapes_approaches_closes_and_lifts(run_skill, scripted_cell, skill_context, one_box_scene):
    result = pick_up(run_skill, scripted_cell, one_box_scene)
    assert result.commands == ["hand.open", "arm.follow", "arm.follow", "hand.close", "arm.follow"]
    assert result.commands[0].value == 0.07
    assert result.commands[4].time - result.commands[3].time >= scripted_cell.hand.TRAVEL_SECONDS - 1e-9
    assert scripted_cell.tool_pose()[:3, 3] == pytest.approx((0.5, 0, 0.18), abs=0.001)
    assert skill_context.attempts == [result.outputs["attempt"]] and skill_context.attempts[0].lifted is None


def test_a_contact_on_the_approach_ends_it_and_backs_off(
    run_skill, scripted_cell, skill_context, one_box_scene
):
    feel_below(scripted_cell, 0.07)
    result = pick_up(run_skill, scripted_cell, one_box_scene)
    assert result.kind == "contact" and "hand.close" not in result.commands
    assert scripted_cell.tool_pose()[2, 3] == pytest.approx(0.1, abs=0.001)
    assert result.outputs["attempt"].lifted is False and skill_context.carried is None


def test_a_contact_just_short_of_the_grasp_does_not_end_it(run_skill, scripted_cell, one_box_scene):
    feel_below(scripted_cell, 0.038)
    result = pick_up(run_skill, scripted_cell, one_box_scene)
    assert result and result.commands[3:5] == ["arm.stop", "hand.close"]
    assert result.commands[-1].value.joints[0] == pytest.approx(result.commands[2].value.at(0.3), abs=0.03)


def test_a_halt_stops_the_arm_at_once(run_skill, scripted_cell, one_box_scene):
    result = run_skill(ExecuteGrasp, halt_after=0.3, **planned(run_skill, one_box_scene))
    assert result.commands[-2:] == ["arm.stop", "hand.stop"] and not scripted_cell.arm.moving()


def test_a_fault_is_no_failure(run_skill, scripted_cell, one_box_scene):
    inputs = planned(run_skill, one_box_scene)
    scripted_cell.arm.fail("protective stop", after=0.5)
    with pytest.raises(DeviceFault, match="protective stop"):
        run_skill(ExecuteGrasp, **inputs)


def test_an_arm_that_has_moved_since_the_plan_starts_from_where_it_is(
    run_skill, scripted_cell, one_box_scene
):
    inputs = planned(run_skill, one_box_scene)
    run_skill(MoveLinear, by=(0.1, 0, 0))
    start = scripted_cell.arm.joints()
    assert run_skill(ExecuteGrasp, **inputs).commands[1].value.joints[0] == pytest.approx(start)


def test_a_full_hand_is_not_opened(run_skill, scripted_cell, one_box_scene):
    pick_up(run_skill, scripted_cell, one_box_scene)
    result = pick_up(run_skill, scripted_cell, one_box_scene)
    assert result.kind == "hand_full" and result.commands == []
