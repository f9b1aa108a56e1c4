import pytest

from grasptree.common.errors import InputError
from grasptree.skills.motion.open_hand import OpenHand


@pytest.mark.parametrize(("inputs", "width"), [({}, 0.08), ({"width": 0.03}, 0.03)])
def test_it_ends_once_the_hand_is_open_and_empty(run_skill, scripted_cell, skill_context, inputs, width):
    skill_context.carried = "something"
    assert run_skill(OpenHand, **inputs)
    state = scripted_cell.hand.state()
    assert (state.width, state.moving, skill_context.carried) == (width, False, None)


def test_a_width_in_millimetres_is_refused(run_skill):
    with pytest.raises(InputError, match=r"opens to 0\.08 m, not to 30 m"):
        run_skill(OpenHand, width=30)
