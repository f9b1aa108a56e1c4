import json

import numpy as np
import pytest
from typer.testing import CliRunner

from grasptree.cli.experience import command
from grasptree.grasping.attempt import Attempt
from grasptree.grasping.grasp import Grasp
from grasptree.learning.store import ExperienceStore, StoreError


def experience(*arguments):
    return (
        CliRunner().invoke(command, [str(argument) for argument in arguments], catch_exceptions=False).stdout
    )


@pytest.fixture
def store():
    store = ExperienceStore()
    for lifted in (True, True, True, False):
        grasp = Grasp(np.eye(4), 0.05, 0.5, "pca")
        store.add_attempt(
            Attempt(None, grasp, "barrett", "pick", lifted, None if lifted else "\x1b[2Jslipped")
        )
    return store


def test_success_is_shown_by_planner_hand_and_task(store):
    assert experience().splitlines()[1].split() == ["pca", "barrett", "pick", "4", "3", "75%", "0"]
    assert json.loads(experience("show", "--json"))["lifted"] == 3


def test_a_listed_id_serves_to_correct_and_to_forget(store):
    listing = experience("list", "--failed")
    assert "slipped" in listing and "\x1b" not in listing
    id = listing.splitlines()[1].split()[0]
    experience("correct", id, "lifted")
    assert "100%" in experience()
    assert experience("forget", id) == "forgot 1 attempt\n"
    assert len(experience("list", "--json").splitlines()) == 3


def test_another_cell_merges_an_export_once(store, tmp_path):
    copy, other = tmp_path / "copy.sqlite", tmp_path / "other.sqlite"
    experience("export", copy)
    assert "added 4 attempts" in experience("merge", copy, "--experience", other)
    assert "added nothing" in experience("--experience", other, "merge", copy)


def test_only_the_users_own_store_may_be_absent(tmp_path):
    assert "holds nothing" in experience()
    with pytest.raises(StoreError, match="no experience store here"):
        experience("list", "--experience", tmp_path / "typo.sqlite")
