import csv
import json
from dataclasses import replace

import pytest

from grasptree.common.errors import InputError
from grasptree.learning.store import ExperienceStore, Lesson
from grasptree.learning.store.edits import correct
from grasptree.learning.store.exchange import export, merge


def test_merging_adds_only_what_is_new_and_carries_corrections(store, attempt, demonstration, tmp_path):
    shared = attempt(True)
    store.add_attempt(shared, [Lesson("pca", "h", "topic", {})])
    export(store, tmp_path / "other.sqlite")
    other = ExperienceStore(tmp_path / "other.sqlite")
    other.add_demonstration(demonstration)
    other.add_attempt(attempt(False), [Lesson("pca", "h", "topic", {})])
    correct(other, shared.id, lifted=False)

    assert merge(store, other) == {"demonstrations": 1, "attempts": 1, "lessons": 1, "corrections": 1}
    assert merge(store, other) == merge(other, store) == merge(store, store) == {}
    assert [lesson.lifted for lesson in store.lessons("pca")] == [False, False]


def test_attempts_are_exported_for_other_tools(store, attempt, tmp_path):
    store.add_attempt(attempt(False))
    export(store, tmp_path / "a.csv")
    export(store, tmp_path / "a.jsonl")
    (row,) = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    assert (row["planner"], row["lifted"], row["width"]) == ("pca", "False", "0.05")
    assert json.loads((tmp_path / "a.jsonl").read_text())["grasp"]["pose"][0] == [1, 0, 0, 0]


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", " =1"])
def test_a_csv_holds_no_formula(store, attempt, tmp_path, name):
    store.add_attempt(attempt(hand=name, task=name, planner=name))
    export(store, tmp_path / "a.csv")
    (row,) = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    assert row["hand"] == row["task"] == row["planner"] == f"'{name}"


def test_a_released_store_is_read_untouched_and_migrates_when_written(released, store, attempt):
    before = (path := released / "experience.sqlite").read_bytes()
    old = ExperienceStore(path)
    assert merge(store, old)["attempts"] == 2 and path.read_bytes() == before
    old.add_attempt(new := attempt())
    old.add_outcome(replace(new, outcome="dropped", reason="it fell"))
    merge(store, old)
    for each in (ExperienceStore(path), store):
        assert [(a.lifted, a.outcome) for a in each.attempts()] == [*[(True, None)] * 2, (True, "dropped")]
        assert len(each.demonstrations()) == 1


def test_an_export_overwrites_nothing(store):
    with pytest.raises(InputError, match="exists already"):
        export(store, store.path)
