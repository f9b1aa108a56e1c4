from grasptree.skills.motion.close_hand import CloseHand
from grasptree.skills.motion.holding import Holding


def test_it_succeeds_only_with_something_between_the_fingers(run_skill, scripted_cell):
    scripted_cell.hand.object_width = 0.03
    assert run_skill(Holding).kind == "empty_hand"
    assert run_skill(CloseHand) and run_skill(Holding)
