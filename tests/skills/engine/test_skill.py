"""The base of skills: ports, thinking, halting and exceptions."""

from threading import current_thread, main_thread
from typing import Literal

import numpy as np
import pytest

from grasptree.common.errors import DeviceFault, InputError
from grasptree.config.spec import PoseSpec
from grasptree.skills.engine.node import SkillError, attach
from grasptree.skills.engine.skill import InOut, Input, Output, Skill, Status
from grasptree.skills.engine.values import Count, conform


class Scale(Skill):
    factor = Input(float, default=2.0)
    size = InOut(float)
    before = Output(float)

    def update(self):
        self.before, self.size = self.size, self.size * self.factor
        return Status.SUCCESS


@pytest.mark.parametrize(
    ("wiring", "keys", "written"),
    [
        ({}, {"size": 3}, {"size": 6, "before": 3}),
        ({}, {"size": 3, "factor": 5}, {"size": 15}),
        ({"factor": 4}, {"size": 3, "factor": 5}, {"size": 12}),
        ({"factor": "$box.k", "size": "$a", "before": "$b"}, {"a": 3, "box": {"k": 7}}, {"a": 21, "b": 3}),
    ],
)
def test_a_port_takes_its_wiring_then_its_own_key_then_its_default(skill_context, wiring, keys, written):
    node = Scale(**wiring)
    blackboard = attach(node, skill_context, dict(keys))
    node.tick_once()
    assert written.items() <= blackboard.items()


def test_wrong_ports_and_values_are_named(run_skill):
    with pytest.raises(InputError, match="did you mean 'factor'"):
        run_skill(Scale, size=1, factr=2)
    with pytest.raises(InputError, match="Scale: port 'size': expected number, got 'big'"):
        run_skill(Scale, size="big")
    with pytest.raises(InputError, match=r"nothing has written \$size"):
        run_skill(Scale)


@pytest.mark.parametrize("name", ["status", "name", "steps", "sleep", "fail"])
def test_a_port_cannot_hide_a_part_of_its_skill(name):
    with pytest.raises(InputError, match=f"cannot be called '{name}'"):
        type("Clash", (Skill,), {name: Input(str)})


@pytest.mark.parametrize(
    ("value", "kind", "result"),
    [
        (1, float, 1.0),
        ([1, 2], tuple[float, ...], (1.0, 2.0)),
        (np.array([1, 2]), list[int], [1, 2]),
        (None, str | None, None),
        ({"position": [1, 2, 3]}, str | PoseSpec, PoseSpec(position=(1, 2, 3))),
    ],
)
def test_values_take_their_ports_type(value, kind, result):
    assert repr(conform(value, kind)) == repr(result)


@pytest.mark.parametrize(
    ("value", "kind"),
    [
        (True, int),
        (1.5, int),
        (float("nan"), float),
        (0, Count),
        ("ab", list),
        ([1], tuple[int, int]),
        ("c", Literal["a"]),
    ],
)
def test_values_that_do_not_fit_are_refused(value, kind):
    with pytest.raises(ValueError, match=r"expected|must|unknown"):
        conform(value, kind)


class Work(Skill):
    job = Input(object)
    result = Output(object)

    def steps(self):
        try:
            self.result = yield from self.think(self.job)
        finally:
            self.context.emit("closed")
        return Status.SUCCESS

    def halt(self):
        self.context.emit("halted")


def test_thinking_is_done_off_the_tick_and_takes_a_fixed_simulated_time(run_skill):
    result = run_skill(Work, job=current_thread)
    assert result.outputs["result"] is not main_thread()
    assert result.seconds == pytest.approx(0.12)
    assert result.events == [("closed", {})]


def test_a_halt_calls_halt_once_and_then_closes_the_steps(run_skill):
    result = run_skill(Work, job=int, halt_after=0.01)
    assert [name for name, _ in result.events] == ["halted", "closed"]
    assert (result.status, result.outputs) == (Status.INVALID, {})


def test_an_exception_names_the_skill_and_a_fault_stays_a_fault(run_skill):
    def unplugged():
        raise DeviceFault("no link")

    with pytest.raises(SkillError, match=r"Work raised KeyError at .*test_skill.py:\d+"):
        run_skill(Work, job=lambda: {}["absent"])
    with pytest.raises(DeviceFault, match=r"^Work: no link$"):
        run_skill(Work, job=unplugged)


def test_a_skill_that_forgets_its_status_is_told_so(run_skill):
    with pytest.raises(SkillError, match=r"must return Status\.SUCCESS"):
        run_skill(type("Mute", (Skill,), {"update": lambda self: None}))
