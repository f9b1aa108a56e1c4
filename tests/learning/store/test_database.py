import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from grasptree.learning.store import ExperienceStore, StoreError

# Prints the id of each attempt once it is stored. The lesson in which it dies is larger than SQLite's
# cache, so that half a transaction is in the file by then.
WRITER = """
import os, signal, sys
import numpy as np
from grasptree.learning.store import ExperienceStore, Lesson
from grasptree.grasping.attempt import Attempt
from grasptree.grasping.grasp import Grasp

path, count, die_in = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])

def lessons(number):
    size = 500_000 if number == die_in else 10
    yield Lesson("pca", "hand", "topic", {"noise": np.random.default_rng(0).random(size)})
    if number == die_in:
        os.kill(os.getpid(), signal.SIGKILL)

store = ExperienceStore(path)
for number in range(count):
    attempt = Attempt(None, Grasp(np.eye(4), 0.05, 0.5, "pca"), "hand", lifted=False)
    store.add_attempt(attempt, lessons(number))
    store.digest("pca", "hand", lambda summary, new: {"count": summary.get("count", 0) + len(new)})
    print(attempt.id, flush=True)
"""


def writer(path, count, die_in=-1):
    command = [sys.executable, "-c", WRITER, str(path), str(count), str(die_in)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True)


def stored_ids(path):
    store = ExperienceStore(path)
    ids = {attempt.id for attempt in store.attempts()}
    assert {lesson.attempt for lesson in store.lessons("pca")} == ids
    return ids


def test_a_kill_in_the_middle_of_a_write_loses_only_that_attempt(store):
    finished = writer(store.path, 5, die_in=3).communicate()[0].split()
    assert store.path.stat().st_size > 1_000_000
    assert len(finished) == 3 and stored_ids(store.path) == set(finished)


def test_kills_at_any_moment_lose_no_finished_attempt(tmp_path):
    path, finished = tmp_path / "new.sqlite", []
    for patience, process in enumerate([writer(path, 100_000) for _ in range(3)]):
        finished += [process.stdout.readline().strip() for _ in range(1 + 3 * patience)]
        process.kill()
        finished += process.stdout.read().split()
        process.communicate()
    assert set(finished) <= stored_ids(path)


def test_two_runs_make_and_share_one_store(tmp_path):
    path = tmp_path / "new.sqlite"
    finished = [
        id for process in [writer(path, 25), writer(path, 25)] for id in process.communicate()[0].split()
    ]
    assert len(finished) == 50 and stored_ids(path) == set(finished)
    assert ExperienceStore(path).digest("pca", "hand", None)["count"] == 50


def execute(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute(statement)


def overwrite_a_page(path):
    data = path.read_bytes()
    path.write_bytes(data[:4096] + b"\xff" * 4096 + data[8192:])


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda path: execute(path, "PRAGMA user_version = 99"), "format 99, newer than"),
        (lambda path: execute(path, "PRAGMA application_id = 7"), "not a grasptree experience store"),
        (lambda path: execute(path, "DROP TABLE attempts"), "lacks the table 'attempts'"),
        (lambda path: path.write_bytes(path.read_bytes()[:10_000]), "damaged"),
        (lambda path: path.write_text("my notes\n" * 100), "another kind of file"),
        (lambda path: path.write_text("x"), "left untouched"),
        (overwrite_a_page, "damaged"),
    ],
)
def test_a_damaged_or_newer_store_is_refused_and_left_untouched(store, attempt, spoil, complaint):
    store.add_attempt(attempt())
    spoil(store.path)
    before = store.path.read_bytes()
    with pytest.raises(StoreError, match=complaint):
        ExperienceStore(store.path)
    assert [file.read_bytes() for file in store.path.parent.iterdir()] == [before]


def test_a_damaged_entry_is_named_as_damage(store, demonstration):
    store.add_demonstration(demonstration)
    execute(store.path, "UPDATE demonstrations SET arrays = substr(arrays, 1, 500)")
    with pytest.raises(StoreError, match="an entry cannot be read"):
        store.demonstrations()


def test_reading_makes_no_store(tmp_path):
    with pytest.raises(StoreError, match="there is no experience store"):
        ExperienceStore(tmp_path / "typo.sqlite", create=False)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("cut", [1, 100, 4096])
def test_a_store_whose_end_is_cut_off_is_refused_untouched(released, cut):
    path = released / "experience.sqlite"
    path.write_bytes(short := path.read_bytes()[:-cut])
    with pytest.raises(StoreError, match="damaged"):
        ExperienceStore(path)
    assert path.read_bytes() == short
