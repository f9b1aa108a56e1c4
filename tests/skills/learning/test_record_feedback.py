import numpy as np
import pytest

from grasptree.grasping.attempt import Attempt
from grasptree.grasping.grasp import Grasp
from grasptree.learning.store import ExperienceStore
from grasptree.skills.learning.record_feedback import RecordFeedback


@pytest.fixture
def store(skill_context, tmp_path):
    skill_context.experience = ExperienceStore(tmp_path / "store.sqlite")
    return skill_context.experience


def slipped(scene):
    return Attempt(
        scene, Grasp(np.eye(4), 0.05, 0.5, "pca", 0), "parallel-80", lifted=False, reason="slipped"
    )


def test_an_attempt_is_stored_once(run_skill, store, one_box_scene):
    attempt = slipped(one_box_scene)
    assert run_skill(RecordFeedback, attempt=attempt) and run_skill(RecordFeedback, attempt=attempt)
    (stored,) = store.attempts()
    assert (stored.id, stored.lifted, stored.reason) == (attempt.id, False, "slipped")


def test_without_an_attempt_nothing_is_stored(run_skill, store):
    assert run_skill(RecordFeedback)
    assert store.attempts() == []


def test_a_store_that_cannot_be_written_does_not_stop_the_robot(run_skill, store, one_box_scene, caplog):
    store.path.unlink()
    assert run_skill(RecordFeedback, attempt=slipped(one_box_scene))
    assert "the attempt was not stored" in caplog.text
