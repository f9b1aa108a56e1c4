"""What a planner that learns keeps, and what it may ask of the experience store."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from hashlib import sha256
from typing import Any, Protocol

import numpy as np

Arrays = Mapping[str, np.ndarray]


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


class Store(Protocol):
    """The part of `ExperienceStore` that is for planners."""

    def add_lesson(self, lesson: Lesson) -> None: ...

    def lessons(self, planner: str, hand: str | None = None, topic: str | None = None) -> list[Lesson]: ...

    def digest(self, planner: str, hand: str, fold: Callable[[Arrays, list[Lesson]], Arrays]) -> Arrays: ...

    def demonstration_records(self, hand: str | None = None) -> Iterable[Any]: ...

    def demonstrations(self, hand: str | None = None, *, id: str | None = None) -> Iterable[Any]: ...
