"""The shipped trees in the simulator, judged by its truth."""

import numpy as np
import pytest
from picking import bare_cell, block, down
from py_trees.common import Status

from grasptree.benchmarks.referee import Referee
from grasptree.robots.sim.world import Label
from grasptree.trees import load_tree
from grasptree.trees.run import Observer

SMALL, HUGE = block(0.04, 0.05, 0.06), block(0.13, 0.13, 0.1)


class Diary(Observer):
    """Notes how each node ends, and may do something once, after one of them has."""

    def __init__(self, after=None, do=None):
        self.ends, self._after, self._do = [], after, do

    def on_status(self, node):
        if node.status is not Status.RUNNING:
            self.ends.append((node.name, node.failure and node.failure.kind))
            if node.name == self._after:
                self._after = None
                self._do()


def clear(cell, *observers):
    return load_tree("clear_table").run(cell, {"planner": "geometric"}, observers=observers)


@pytest.mark.parametrize("name", ["panda", "ur5e-wrist", "lwr4-barrett"])
def test_the_tree_runs_unchanged_on_other_arms_hands_and_cameras(name):
    cell = bare_cell(name, (SMALL, (0.5, 0.05)))
    assert clear(cell) and cell.in_bin("bin") == [0] and cell.truth()["table_strikes"] == 0


def test_the_next_pick_is_planned_while_the_last_is_placed():
    cell, diary = bare_cell("ur5e", (SMALL, (0.5, 0.1)), (SMALL, (0.5, -0.1))), Diary()
    assert clear(cell, diary) and len(cell.delivered()) == 2
    names = [name for name, failure in diary.ends if failure is None]
    assert names.count("ConfirmPlan") == 1 and names.count("PlanGrasps") == 2
    assert "Segment" in names[names.index("VerifyLift") : names.index("Place")]


def test_an_object_that_moves_after_the_plan_is_looked_at_again():
    cell = bare_cell("ur5e", (SMALL, (0.5, 0.1)), (SMALL, (0.5, -0.1)))
    diary = Diary("Parallel", lambda: cell.world.place(cell.on_table()[0], down(0.6, 0, 0.06)))
    result = clear(cell, diary)
    assert ("ConfirmPlan", "changed") in diary.ends and (result.attempts, len(cell.delivered())) == (2, 2)


def test_an_object_too_big_ends_the_run_truthfully_once_the_other_is_cleared():
    cell = bare_cell("ur5e", (SMALL, (0.5, 0.12)), (HUGE, (0.5, -0.12)))
    result = clear(cell)
    assert (result.status, result.kind, cell.delivered()) == ("FAILURE", "no_grasp", [0])
    assert "wider than the 80 mm opening" in result.reason


def test_an_object_too_slippery_is_given_up_and_never_taken_for_gone():
    cell = bare_cell("ur5e", (SMALL, (0.5, 0)))
    cell.world.model.geom_friction[cell.world.labels == Label.HAND] = 1e-4
    referee = Referee(cell)
    result = clear(cell, referee)
    played = referee.close_round("")
    assert (result.status, result.attempts, result.lifted, played.cleared) == ("FAILURE", 4, 0, 0)
    assert {item.cause for item in played.tries} == {"slips during the lift"}
    assert played.counts == {"verified": 4, "verified_truly": 4}
    assert cell.arm.joints() == pytest.approx(cell.spec.poses["home"].joints, abs=0.01)


def test_an_object_that_cannot_be_delivered_is_put_back():
    cell = bare_cell("ur5e", (SMALL, (0.5, 0)))
    nowhere = {"position": (0.84, 0.75, 0.1), "rpy": (np.pi, 0, 0)}
    result = load_tree("clear_table").run(cell, {"planner": "geometric", "destination": nowhere})
    assert result.kind == "unreachable" and not cell.hand.gripped()
    assert cell.world.centre(0) == pytest.approx((0.5, 0, 0.03), abs=0.01)


def test_an_object_is_set_down_standing_at_a_position():
    cell = bare_cell("ur5e", (SMALL, (0.5, 0)))
    outside = {"position": (0.5, -0.45, 0)}
    assert load_tree("clear_table").run(cell, {"planner": "geometric", "destination": outside})
    assert cell.world.centre(0) == pytest.approx((0.5, -0.45, 0.03), abs=0.015)
