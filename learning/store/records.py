"""What the store takes and gives, besides `Attempt` and `Demonstration`. Times are Unix seconds."""

from collections.abc import Mapping
from dataclasses import dataclass
from hashlib import sha256

import numpy as np

from ...grasping.grasp import Grasp

Arrays = Mapping[str, np.ndarray]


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


@dataclass(frozen=True, eq=False)
class Lesson:
    """Something that a planner keeps. One with the same planner, hand, topic and attempt replaces it.

    It is forgotten with its attempt, or with the demonstration whose id is its topic.
    """

    planner: str
    hand: str  # "" if it holds for any hand
    topic: str
    arrays: Arrays
    attempt: str | None = None  # the id of the attempt that taught it
    lifted: bool | None = None  # set by the store: that attempt's outcome, with any correction

    @property
    def id(self) -> str:
        return sha256(repr((self.planner, self.hand, self.topic, self.attempt)).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Tally:
    planner: str
    hand: str
    task: str
    attempts: int  # those with a verdict
    lifted: int
    unverified: int
