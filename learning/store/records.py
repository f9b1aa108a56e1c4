"""What the store takes and gives, besides `Attempt` and `Demonstration`. Times are Unix seconds."""

from dataclasses import dataclass

from ...grasping.grasp import Grasp
from ...planners.experience import Arrays as Arrays
from ...planners.experience import Lesson as Lesson


@dataclass(frozen=True, eq=False)
class AttemptRecord:
    """An attempt without its scene."""

    id: str
    time: float
    hand: str
    task: str
    lifted: bool | None  # None if the lift was never verified
    reason: str | None
    corrected: bool
    grasp: Grasp
    outcome: str | None = None  # one of OUTCOMES; None if it is not known, or a user corrected the lift


@dataclass(frozen=True)
class DemonstrationRecord:
    """A demonstration's labels, without its shapes."""

    id: str
    time: float
    hand: str
    task: str
    object_class: str | None
    source: str


@dataclass(frozen=True)
class Tally:
    planner: str
    hand: str
    task: str
    attempts: int  # those with a verdict
    lifted: int
    unverified: int
