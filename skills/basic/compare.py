import operator
from collections.abc import Callable, Mapping
from typing import Any

from ..engine.skill import Input, Skill, Status
from ..engine.values import is_list, is_number, show

ORDERS = {"above": operator.gt, "below": operator.lt, "at_least": operator.ge, "at_most": operator.le}


def _same(one: Any, other: Any) -> bool:
    """A list from a file equals a tuple or an array from a skill."""
    if is_list(one) and is_list(other):
        return len(one) == len(other) and all(map(_same, one, other))
    return not is_list(one) and not is_list(other) and bool(one == other)


TESTS: dict[str, Callable[[Any, Any], bool]] = {
    "equals": _same,
    "one_of": lambda value, choices: any(_same(value, choice) for choice in choices),
    **ORDERS,
}


class Compare(Skill):
    """Succeed if a value passes every test given. With no test, if it is not false, zero, empty or null."""

    fails = ("mismatch",)

    value = Input(Any, doc="what to test")
    equals = Input(Any, default=None, doc="it must be this")
    one_of = Input(tuple, default=None, doc="it must be one of these")
    above = Input(float, default=None, doc="it must be greater")
    below = Input(float, default=None, doc="it must be less")
    at_least = Input(float, default=None, doc="it must be no less")
    at_most = Input(float, default=None, doc="it must be no greater")

    @classmethod
    def refusal(cls, cell: object, inputs: Mapping[str, Any]) -> str | None:
        for test in ORDERS:
            if inputs.get(test) is not None and not is_number(inputs.get("value", 0)):
                return f"'{test}' compares numbers, and {show(inputs['value'])} is none"
        return None

    def update(self) -> Status:
        value: Any = self.value
        tests = {test: given for test in TESTS if (given := getattr(self, test)) is not None}
        if "equals" in self.constants or "equals" in self.references:
            tests["equals"] = self.equals  # which may be null
        self.insist(value=value, **tests)
        for test, given in tests.items():
            if not TESTS[test](value, given):
                wanted = show(given) if test == "equals" else f"{test.replace('_', ' ')} {show(given)}"
                return self.fail(f"{self._subject()} is {show(value)}, not {wanted}", "mismatch")
        if tests or (len(value) if is_list(value) else value):
            return Status.SUCCESS
        return self.fail(f"{self._subject()} is {show(value)}", "mismatch")

    def _subject(self) -> str:
        return "the value" if "value" in self.constants else str(self.references.get("value", "$value"))
