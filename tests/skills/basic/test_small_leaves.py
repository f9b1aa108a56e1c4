from threading import Event

import numpy as np
import pytest

from grasptree.common.errors import InputError
from grasptree.skills.basic.ask_operator import AskOperator
from grasptree.skills.basic.compare import Compare
from grasptree.skills.basic.fail import Fail
from grasptree.skills.basic.log import Log
from grasptree.skills.basic.set import Set
from grasptree.skills.basic.wait import Wait
from grasptree.skills.engine.skill import Status


def test_wait_lasts_its_time_on_the_cells_clock(run_skill):
    assert run_skill(Wait, seconds=3).seconds == pytest.approx(3)
    assert run_skill(Wait, seconds=0).seconds == 0


def test_set_writes_and_counts(run_skill):
    assert run_skill(Set, value=["a"]).outputs == {"key": ["a"]}
    assert run_skill(Set, value=2, add=-3).outputs == {"key": -1}
    with pytest.raises(InputError, match="cannot add to 'two'"):
        run_skill(Set, value="two", add=1)


@pytest.mark.parametrize(
    ("value", "tests", "reason"),
    [
        (3, {"above": 2, "at_most": 3}, None),
        (3, {"above": 3}, "$value is 3, not above 3.0"),
        (np.float32(0.5), {"at_least": 0.5, "below": 0.5}, "$value is 0.5, not below 0.5"),
        ("on", {"equals": "off"}, "$value is 'on', not 'off'"),
        (0, {"equals": 0}, None),
        (np.array([1, 2]), {"equals": [1, 2]}, None),
        ("ab", {"equals": ["a", "b"]}, "$value is 'ab', not ['a', 'b']"),
        ("c", {"one_of": ["a", "b"]}, "$value is 'c', not one of ['a', 'b']"),
        ("text", {}, None),
        ((), {}, "$value is []"),
    ],
)
def test_compare(run_skill, value, tests, reason):
    assert run_skill(Compare, value=value, **tests).reason == reason


def test_log_and_fail_join_a_list_into_a_sentence(run_skill):
    assert run_skill(Log, message=["took", 0.1 + 0.2, "s"]).events == [("log", {"message": "took 0.3 s"})]
    result = run_skill(Fail, reason=[2, "left"], kind="left_over")
    assert (result.reason, result.kind) == ("2 left", "left_over")


@pytest.mark.parametrize(
    ("replies", "ports", "kind", "answer"),
    [
        (["Y\n"], {}, None, "yes"),
        (["", "maybe", "no"], {}, "declined", "no"),
        (["re", "red"], {"choices": ["red", "reddish", "no"]}, None, "red"),
        (["2"], {"choices": [1, 2]}, None, 2),
        ([None], {}, "unsure", None),
        (["?"] * 5, {}, "unsure", None),
        ([None], {"unattended": "yes"}, None, "yes"),
    ],
)
def test_ask_operator(run_skill, skill_context, replies, ports, kind, answer):
    typed = iter(replies)
    skill_context.ask = lambda _: next(typed)
    result = run_skill(AskOperator, question="Go on?", **ports)
    assert (result.kind, result.outputs.get("answer")) == (kind, answer)


def test_a_question_that_nobody_answers_can_be_halted(run_skill, skill_context):
    answered = Event()
    skill_context.ask = lambda _: answered.wait()
    assert run_skill(AskOperator, question="Go on?", halt_after=0.05).status is Status.INVALID
    answered.set()


def test_a_value_can_be_compared_with_null(run_skill):
    assert run_skill(Compare, value=None, equals=None) and not run_skill(Compare, value=3, equals=None)
