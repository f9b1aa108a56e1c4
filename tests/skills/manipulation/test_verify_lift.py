import pytest
from picking import grasp_at

from grasptree.grasping.attempt import Attempt
from grasptree.robots.devices import HandState
from grasptree.skills.manipulation.verify_lift import VerifyLift


@pytest.mark.parametrize(
    ("state", "held"),
    [
        (HandState(0.001, False, holding=True), True),
        (HandState(0.03, False, holding=False), False),
        (HandState(0.03, False, force=38.0), True),
        (HandState(0.03, False, force=0.5), False),
        (HandState(0.0, False, force=40.0), False),  # the fingers press on each other
        (HandState(0.004, False), True),
        (HandState(0.0005, False), False),
    ],
)
def test_it_goes_by_what_the_hand_reports(run_skill, scripted_cell, skill_context, empty_scene, state, held):
    scripted_cell.hand.state = lambda: state
    skill_context.carried = "something"
    result = run_skill(VerifyLift, attempt=Attempt(empty_scene, grasp_at(), "parallel-80"))
    assert bool(result) is result.outputs["attempt"].lifted is skill_context.attempts[-1].lifted is held
    assert (skill_context.carried is not None) is held


def test_an_object_that_is_sliding_out_is_waited_for(run_skill, scripted_cell, manual_clock, empty_scene):
    scripted_cell.hand.state = lambda: HandState(
        max(0.03 - 0.1 * manual_clock.time, 0), manual_clock.time < 0.3
    )
    assert run_skill(VerifyLift, attempt=Attempt(empty_scene, grasp_at(), "parallel-80")).kind == "empty_hand"
