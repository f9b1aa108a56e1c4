"""What the reference interpreter leaves out: reasons, keys, and life among plain py_trees behaviours."""

import py_trees
import pytest

from grasptree.common.errors import InputError
from grasptree.skills.basic.compare import Compare
from grasptree.skills.basic.fail import Fail
from grasptree.skills.basic.wait import Wait
from grasptree.skills.engine.node import attach
from grasptree.skills.engine.skill import Skill, Status
from grasptree.trees.control import If, Parallel, Retry, Sequence
from grasptree.trees.testing import Outcome

STUCK = "{Fail: {reason: it is stuck, kind: stuck}}"


@pytest.mark.parametrize(
    ("root", "reason", "kind"),
    [
        (f"[{STUCK}, Log: never]", "it is stuck", "stuck"),
        (f"{{Selector: [Fail: first, {STUCK}]}}", "it is stuck", "stuck"),
        (f"{{Parallel: [Wait: 9, {STUCK}]}}", "it is stuck", "stuck"),
        (f"{{Retry: {STUCK}}}", "gave up after 3 tries: it is stuck", "stuck"),
        (f"{{Repeat: {{times: 2, do: {STUCK}}}}}", "it is stuck", "stuck"),
        (f"{{Finally: {{do: {STUCK}, then: {{Fail: untidy}}}}}}", "it is stuck", "stuck"),
        (
            f"{{Recover: {{do: {STUCK}, repair: {{Fail: no tool}}}}}}",
            "it is stuck; no repair: no tool",
            "stuck",
        ),
        (
            "{Timeout: {seconds: 1, do: [Wait: {seconds: 5, name: Nap}]}}",
            "Nap did not end within 1 s",
            "timeout",
        ),
        ("{Inverter: {Log: hello}}", "Log succeeded, and was meant to fail", "failed"),
        ("{Switch: {on: 3, cases: {1: {Log: one}}}}", "Switch has no case for 3", "no_case"),
        (
            f"{{While: {{condition: {{Compare: 1}}, tolerate: 2, do: {STUCK}}}}}",
            "gave up after 3 failures in a row: it is stuck",
            "stuck",
        ),
        (
            "{While: {condition: {Compare: 1}, do: {Compare: 1}}}",
            "While has not finished after its limit of 1000 rounds",
            "limit",
        ),
    ],
)
def test_every_failure_reaches_the_top_with_its_reason(play, root, reason, kind):
    result = play(root)
    assert (result.status, result.reason, result.kind) == ("FAILURE", reason, kind)


def test_a_repair_branches_on_the_kind_of_failure(play):
    repair = (
        "{Switch: {on: $failure, cases: {stuck: {Log: [freeing, $failure_reason]}}, default: {Log: other}}}"
    )
    script = [Outcome("jammed", "stuck"), "something else", True]
    result = play(f"{{Recover: {{times: 2, do: {STUCK}, repair: {repair}}}}}", replace={"Fail": script})
    assert result
    assert result.logs == ["freeing jammed", "other"]


def test_a_success_renews_the_failures_that_a_loop_tolerates(play):
    loop = "{While: {condition: {Compare: 1}, tolerate: 1, do: {Log: work}}}"
    assert play(loop, replace={"Compare": [True] * 4 + [False], "Log": [False, True, False, True]})


def test_a_deferred_failure_lets_the_loop_finish_and_then_fails_it(play):
    loop = "{While: {condition: {Compare: 1}, tolerate: 1, deferred: [misplaced], do: [Place, {Log: done}]}}"
    places = [Outcome("4 mm off", "misplaced"), True, Outcome("it slipped", "dropped"), True]
    result = play(loop, replace={"Compare": [True] * 4 + [False], "Place": places})
    assert (result.logs, result.kind, result.reason) == (["done", "done"], "misplaced", "4 mm off")


def test_a_loop_that_cannot_see_looks_again_and_never_takes_that_for_a_no(play):
    loop = "{While: {condition: {Compare: 1}, tolerate: 1, do: {Log: work}}}"
    blind = Outcome("no image", "unsure")
    assert play(loop, replace={"Compare": [blind, True, False]}).logs == ["work"]
    assert play(loop, replace={"Compare": blind}).reason == "gave up after 2 failures in a row: no image"


def test_for_each_writes_each_item(play):
    loop = "{ForEach: {items: [{n: 1}, {n: 2}], item: $job, do: {Log: [job, $job.n]}}}"
    assert play(loop).logs == ["job 1", "job 2"]


def test_a_subtree_sees_its_inputs_alone_and_gives_back_its_outputs_alone(write, run_tree):
    write(
        """
        inputs: {n: null, step: 1, unit: mm}
        outputs: [total]
        root:
          - Set: {key: $total, value: $n, add: $step}
          - Set: {key: $private, value: inner}
          - Log: [$total, $unit]
        """,
        "parts/add.yaml",
    )
    write("inputs: {n: null}\noutputs: [total]\nroot: {Subtree: add.yaml}", "parts/relay.yaml")
    top = """
        inputs: {n: 5, unit: cm}
        root:
          - Set: {key: $private, value: outer}
          - Subtree: {tree: parts/add.yaml, step: 10, total: $sum}
          - Subtree: {tree: parts/relay.yaml, n: $sum}
        """
    result = run_tree(write(top))
    assert result.logs == ["15 cm", "16 mm"]
    assert [result.blackboard.get(key) for key in ("sum", "total", "private", "step")] == [
        15,
        16,
        "outer",
        None,
    ]


def test_a_subtree_starts_on_a_clean_blackboard_each_time(write, play):
    write("root: [Log: $failure, ForceSuccess: {Fail: oops}]", "inner.yaml")
    assert play("{Repeat: {times: 2, do: {Subtree: inner.yaml}}}").logs == ["none", "none"]


def test_a_key_that_turns_out_unwritten_is_a_fault_that_names_its_node(play):
    result = play(
        "[If: {condition: {Compare: 0}, then: {Set: {key: $n, value: 1}}}, Repeat: {times: $n, do: [Log: a]}]"
    )
    assert (result.status, result.exit_status) == ("FAULT", 2)
    assert result.reason == "tree.yaml:1:73: Repeat: nothing has written $n yet"


class Motion(Skill):
    moves = ("arm",)

    def steps(self):
        self.blackboard.setdefault("log", []).append(f"start {self.name}")
        yield from self.sleep(9)

    def halt(self):
        self.blackboard["log"].append(f"halt {self.name}")
        if self.name == "faulty":
            raise OSError("stuck brake")


def test_a_py_trees_selector_halts_our_old_motion_before_the_new_starts(skill_context):
    urgent = py_trees.composites.Sequence("urgent", True, [Compare(value="$alarm"), Motion("flee")])
    root = py_trees.composites.Selector("root", False, [urgent, Motion("work")])
    blackboard = attach(root, skill_context, {"alarm": False})
    root.tick_once()
    blackboard["alarm"] = True
    root.tick_once()
    assert blackboard["log"] == ["start work", "halt work", "start flee"]
    assert root.tip().name == "flee"


def test_a_halt_that_raises_does_not_spare_the_others(skill_context):
    root = Parallel(do=[Motion("faulty"), Motion("sound")])
    blackboard = attach(root, skill_context)
    root.tick_once()
    with pytest.raises(Exception, match=r"faulty raised OSError .*stuck brake"):
        root.stop(Status.INVALID)
    assert blackboard["log"][2:] == ["halt faulty", "halt sound"]


def test_plain_behaviours_can_be_children_and_py_trees_can_show_the_tree(skill_context):
    root = If(
        condition=py_trees.behaviours.Failure("no"),
        then=Wait(seconds=1),
        else_=Retry(do=py_trees.behaviours.Failure("broken"), times=1),
    )
    attach(root, skill_context)
    py_trees.trees.BehaviourTree(root).tick()
    assert (root.status, root.failure.node) == (Status.FAILURE, "broken")
    assert "Retry" in py_trees.display.unicode_tree(root, show_status=True)


def test_building_by_hand_wrongly_is_explained():
    with pytest.raises(InputError, match="Retry needs 'do'"):
        Retry(times=2)
    with pytest.raises(InputError, match="already a child"):
        Sequence(do=[Fail(reason="a")] * 2)
    with pytest.raises(InputError, match="has no context"):
        Sequence(do=[Fail(reason="a")]).tick_once()
