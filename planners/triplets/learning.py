"""What the `triplets` planner learns: an entry from each search, and which entries failed on which shapes."""

from collections.abc import Iterator
from hashlib import sha256

import numpy as np

from ...config.hand import HandSpec
from ...grasping.attempt import Attempt
from ...grasping.grasp import Grasp
from ...perception.scene import Scene
from ..experience import Arrays, Lesson, Store
from .database import EMPTY, Database, Experience, shipped
from .shape import solid_of
from .zernike import describe

FOUND, REUSED = "triplets", "triplets.reused"  # the names under which the store keeps the two kinds of lesson
ANY_HAND = ""
MOST_ENTRIES = 2000  # of each kind; the oldest give way


def recall(store: Store, hand: HandSpec) -> Experience:
    """The entries are those of all hands. The failures are this hand's own."""
    found, failures = _gathered(store, FOUND, ANY_HAND, False), _gathered(store, REUSED, hand.name, True)
    return Experience(Database.join([found, shipped()]), failures)


def learn(attempt: Attempt, hand: HandSpec) -> Iterator[Lesson]:
    """Kept whatever the outcome, which the user may yet correct."""
    entry = entry_of(attempt.scene, attempt.grasp)
    if len(entry) and (ids := attempt.grasp.details.get("similar")):
        at_hand = entry.take(np.zeros(len(ids), int)).to_arrays() | {"ids": np.array(ids)}
        yield Lesson(REUSED, hand.name, attempt.grasp.details["entry"], at_hand)
    elif len(entry):
        yield lesson_of(entry)


def entry_of(scene: Scene, grasp: Grasp) -> Database:
    """The object and the triplet of one of the planner's grasps. Empty for any other grasp."""
    item = scene.object(grasp.object)
    if item is None or "contacts" not in grasp.details:
        return EMPTY
    solid, contacts = solid_of(scene, item), np.array(grasp.details["contacts"])
    id = sha256(contacts.tobytes()).hexdigest()[:10]
    return Database.entry(id, solid, describe(solid), contacts, grasp.details["epsilon"])


def lesson_of(entry: Database) -> Lesson:
    return Lesson(FOUND, ANY_HAND, str(entry.ids[0]), entry.to_arrays())


def _gathered(store: Store, kind: str, hand: str, failed: bool) -> Database:
    """The entries of the lessons that failed, or of those that did not, newest first."""

    def fold(summary: Arrays, lessons: list[Lesson]) -> Arrays:
        pieces = [lesson.arrays for lesson in lessons[::-1] if (lesson.lifted is False) == failed]
        joined = Database.join([Database.from_arrays(arrays) for arrays in [*pieces, summary] if arrays])
        return joined.take(np.arange(len(joined))[:MOST_ENTRIES]).to_arrays()

    summary = store.digest(kind, hand, fold)
    return Database.from_arrays(summary) if summary else EMPTY
