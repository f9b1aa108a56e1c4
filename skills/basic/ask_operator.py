from collections.abc import Generator, Mapping
from functools import partial
from typing import Any

from ..engine.context import TICK_SECONDS, Context
from ..engine.job import Job
from ..engine.node import UNSURE
from ..engine.skill import Input, Output, Skill, Status, Steps
from ..engine.values import as_text

YES_OR_NO = ("yes", "no")
MOST_QUESTIONS = 5  # before answers that fit no choice count as none


class AskOperator(Skill):
    """Ask a person. Without `choices` the question is yes or no, and no is a FAILURE."""

    fails = ("declined", UNSURE)

    question = Input(Any, doc="a text, or a list to join with spaces")
    choices = Input(tuple[str | int, ...], default=None, doc="the answers to choose from")
    unattended = Input(str | int, default=None, doc="the answer to take if nobody is there; else it fails")
    answer = Output(str | int, doc="the choice that was made")

    @classmethod
    def refusal(cls, cell: object, inputs: Mapping[str, Any]) -> str | None:
        choices, unattended = inputs.get("choices") or YES_OR_NO, inputs.get("unattended")
        if "choices" in inputs and unattended is not None and unattended not in choices:
            return f"'{unattended}' is not among the choices: {', '.join(map(str, choices))}"
        return None

    def steps(self) -> Steps:
        choices, question = self.choices or YES_OR_NO, as_text(self.question)
        answer = yield from choose(self.context, question, choices)
        if answer is None and (answer := self.unattended) is None:
            return self.fail(f"nobody answered: {question}", UNSURE)
        self.answer = answer
        if not self.choices and answer != "yes":
            return self.fail(f"the operator said no to: {question}", "declined")
        return Status.SUCCESS


def choose(
    context: Context, question: str, choices: tuple[str | int, ...]
) -> Generator[None, None, str | int | None]:
    """The operator's choice, or None if nobody answers."""
    if context.ask is None:
        return None
    # A simulated clock keeps pace with the person, so that a Timeout means what it says.
    cell = context.cell.spec
    pace = TICK_SECONDS if cell.simulated or cell.emulated else 0
    for _ in range(MOST_QUESTIONS):
        job = Job(partial(context.ask, f"{question} [{'/'.join(map(str, choices))}]"))
        while not job.done.wait(pace):
            yield
        if (reply := job.result()) is None:
            break
        typed = reply.strip().casefold()
        exact = [choice for choice in choices if str(choice).casefold() == typed]
        begun = [choice for choice in choices if typed and str(choice).casefold().startswith(typed)]
        if exact or len(begun) == 1:
            return (exact or begun)[0]
    return None
