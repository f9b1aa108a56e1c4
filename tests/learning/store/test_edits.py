import pytest

from grasptree.common.errors import InputError
from grasptree.learning.store import Lesson
from grasptree.learning.store.edits import correct, forget


def failures(store):
    def count(summary, lessons):
        return {"n": summary.get("n", 0) + sum(lesson.lifted is False for lesson in lessons)}

    return store.digest("pca", "h", count).get("n", 0)


def test_a_correction_reaches_what_was_learned(store, attempt):
    wrong = attempt(lifted=True)
    store.add_attempt(wrong, [Lesson("pca", "h", "topic", {})])
    assert failures(store) == 0
    correct(store, wrong.id[:6], lifted=False)
    assert failures(store) == 1
    assert [(item.lifted, item.corrected) for item in store.attempts()] == [(False, True)]


def test_what_was_learned_is_forgotten_with_its_source(store, attempt, demonstration):
    first, second = attempt(False), attempt(False)
    store.add_demonstration(demonstration)
    store.add_attempt(first, [Lesson("pca", "h", "other", {})])
    store.add_attempt(second, [Lesson("pca", "h", demonstration.id, {})])
    assert failures(store) == 2
    assert forget(store, [first.id]) == {"attempts": 1, "lessons": 1}
    assert forget(store, [demonstration.id[:8]]) == {"demonstrations": 1, "lessons": 1}
    assert failures(store) == 0 and [item.id for item in store.attempts()] == [second.id]


@pytest.mark.parametrize("id", ["nothing", "", "%"])
def test_one_wrong_id_forgets_nothing(store, attempt, id):
    kept = attempt()
    store.add_attempt(kept)
    with pytest.raises(InputError, match="no entry has the id"):
        forget(store, [kept.id, id])
    assert len(store.attempts()) == 1
