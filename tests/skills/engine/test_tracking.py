"""What becomes of an attempt, through whole trees on scripted devices."""

from io import StringIO

import pytest
from picking import grasp_at
from rich.console import Console

from grasptree.learning.store import ExperienceStore
from grasptree.monitor.log.reading import read_events
from grasptree.monitor.log.recorder import RunLog
from grasptree.monitor.progress import Progress
from grasptree.monitor.summary import summarise
from grasptree.skills.engine.skill import Skill, Status
from grasptree.trees import load_tree
from grasptree.trees.run import Observer

TREE = """
inputs: {{scene: null, grasps: null}}
root:
  - CheckReachability
  - Finally: {{do: [ExecuteGrasp, VerifyLift], then: RecordFeedback}}
  - Sequence: {rest}
"""
TO_THE_BIN = "MoveTo: {pose: {position: [0.12, 0.56, 0.3], rpy: [3.14, 0, 0]}}"


class Loses(Observer):
    """Takes the object out of a closed hand as soon as the finger tips are at a place that fits `where`."""

    def __init__(self, where):
        self.where = where

    def on_tick(self, run):
        if run.context.carried is not None and self.where(*run.context.cell.tool_pose()[:3, 3]):
            run.context.cell.hand.object_width = None


@pytest.fixture
def pick(tmp_path, scripted_cell, one_box_scene):
    def pick(rest="[Place]", *observers, width=0.04, skills=()):
        (path := tmp_path / "pick_one.yaml").write_text(TREE.format(rest=rest))
        scripted_cell.hand.object_width, inputs = width, {"scene": one_box_scene, "grasps": [grasp_at()]}
        observers = [*observers, RunLog(tmp_path)]
        tree = load_tree(path, skills)
        return tree.run(scripted_cell, inputs, observers=observers, experience=tmp_path / "store")

    return pick


@pytest.mark.parametrize(
    ("rest", "width", "lost_where", "outcome", "widths"),
    [
        ("[Place]", 0.04, None, "delivered", (0.04, 0.04)),
        ("[Place]", None, None, "missed", (0, 0)),
        ("[Place]", 0.04, lambda x, y, z: z > 0.06, "slipped", (0.04, 0)),
        ("[Place]", 0.04, lambda x, y, z: y > 0.05, "dropped", (0.04, 0.04)),
        ("[Place]", 0.04, lambda x, y, z: x < 0.14, "delivered", (0.04, 0.04)),  # it falls into the bin
        ("[PutBack]", 0.04, None, "put_back", (0.04, 0.04)),
        ("[OpenHand]", 0.04, None, "released", (0.04, 0.04)),
        (f"[{TO_THE_BIN}, OpenHand]", 0.04, None, "delivered", (0.04, 0.04)),
        (f"[{TO_THE_BIN}, OpenHand]", 0.04, lambda x, y, z: y > 0.05, "dropped", (0.04, 0.04)),
        ("[Wait: 0.1]", 0.04, None, "held", (0.04, 0.04)),
    ],
)
def test_the_result_the_log_and_the_store_agree(pick, tmp_path, rest, width, lost_where, outcome, widths):
    result = pick(rest, *[Loses(lost_where)] * bool(lost_where), width=width)
    assert {name: count for name, count in result.outcomes.items() if count} == {outcome: 1}
    first, *_, last = (event for event in read_events(tmp_path) if event["type"] == "attempt")
    assert (first["outcome"], last["outcome"], last["outcomes_so_far"]) == (None, outcome, {outcome: 1})
    assert (last["closed_width"], last["lifted_width"]) == widths
    assert last["object"]["centre"][:2] == pytest.approx((0.5, 0), abs=0.02)
    assert [stored.outcome for stored in ExperienceStore(tmp_path / "store").attempts()] == [outcome]


def test_what_falls_into_another_bin_keeps_the_table_from_being_called_clear(pick, empty_scene):
    class Look(Skill):
        def update(self):
            self.context.tracker.bound_for = "second_bin"
            self.context.tracker.lost()
            self.context.losses.see(empty_scene)
            return self.fail(self.context.losses.verdict(final=True))

    result = pick(f"[{TO_THE_BIN}, Look]", skills=[Look])
    assert result.reason == "an object fell into the bin 'bin' on its way to 'second_bin'"


def test_a_pick_takes_one_line_and_the_last_line_owns_up_to_a_loss(pick, tmp_path):
    progress = Progress(Console(file=(screen := StringIO())), verbose=False)
    result = pick("[ForceSuccess: Place, PutBack]", progress, Loses(lambda x, y, z: y > 0.05))
    _, line = screen.getvalue().splitlines()
    assert "✗ Pick 1: an object" in line and "test, score 1.00: dropped on the way" in line
    progress.close_with(summarise("pick_one", result, tmp_path, None))
    assert screen.getvalue().splitlines()[-1].startswith("SUCCESS, but 1 object was dropped on the way")


@pytest.mark.parametrize(("verdict", "outcome"), [(Status.SUCCESS, "delivered"), (Status.FAILURE, "slipped")])
def test_a_replacement_for_verify_lift_need_only_give_its_status(pick, tmp_path, verdict, outcome):
    class VerifyLift(Skill):
        def update(self):
            return verdict

    result, lifted = pick(skills=[VerifyLift]), verdict is Status.SUCCESS
    assert (result.lifted, result.outcomes[outcome]) == (lifted, 1)
    assert [stored.lifted for stored in ExperienceStore(tmp_path / "store").attempts()] == [lifted]
