"""What the `parts` planner learns: a dictionary of prototypes, which ``grasptree train parts`` builds."""

from collections.abc import Sequence

from ...config.hand import HandSpec
from ..experience import Lesson, Store
from .dictionary import from_arrays, to_arrays
from .part import Part

PLANNER, TOPIC = "parts", "dictionary"


def recall(store: Store, hand: HandSpec) -> tuple[Part, ...] | None:
    """The dictionary that was last trained for the hand, if any."""
    lessons = store.lessons(PLANNER, hand.name, TOPIC)
    return from_arrays(lessons[-1].arrays, hand) if lessons else None


def keep(prototypes: Sequence[Part], hand: HandSpec, store: Store) -> None:
    store.add_lesson(Lesson(PLANNER, hand.name, TOPIC, to_arrays(prototypes, hand)))
