import pytest

from grasptree.skills.motion.close_hand import CloseHand


@pytest.mark.parametrize(("width", "holding"), [(0.03, True), (None, False)])
def test_it_tells_whether_the_fingers_met_something(run_skill, scripted_cell, width, holding):
    scripted_cell.hand.object_width = width
    result = run_skill(CloseHand)
    assert result and result.outputs == {"holding": holding}


def test_a_halt_stops_the_fingers_and_does_not_open_them(run_skill):
    assert run_skill(CloseHand, halt_after=0.04).commands == ["hand.close", "hand.stop"]
