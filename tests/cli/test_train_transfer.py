"""``grasptree train parts`` and ``grasptree train triplets``."""

import pytest
from PIL import Image
from solids import dumbbell
from typer.testing import CliRunner

from grasptree.cli.train import command
from grasptree.common.errors import InputError
from grasptree.config.hand import load_hand
from grasptree.learning.demonstration import Demonstration
from grasptree.learning.recall import make_planner
from grasptree.learning.store import ExperienceStore
from grasptree.perception.files import read_capture
from grasptree.planners.planner import Query
from grasptree.skills.testing.scenes import Box, box_scene

HAND = load_hand("parallel-80")


def train(*words):
    return CliRunner().invoke(command, [str(word) for word in words], catch_exceptions=False).stdout


def test_parts_are_learned_from_the_store_drawn_and_used(tmp_path):
    scene, store = box_scene([Box()]), ExperienceStore()
    grasp = make_planner("triplets", HAND).plan(Query(scene, HAND)).grasps[0]
    store.add_demonstration(Demonstration(HAND.name, grasp, scene, object_class="block"))
    said = train("parts", "--generated", 0, "--picture", tmp_path / "parts.png")
    assert "3 candidates, 1 prototypes" in said
    with Image.open(tmp_path / "parts.png") as picture:
        assert len(picture.getcolors(100_000)) > 20
    planner = make_planner("parts", HAND, store)
    assert [part.source for part in planner.learned] == ["block"]
    assert planner.plan(Query(scene, HAND)).grasps


def test_a_trained_mesh_is_known(tmp_path):
    dumbbell().export(file := tmp_path / "dumbbell.stl")
    said = train("triplets", file)
    planner = make_planner("triplets", HAND, ExperienceStore())
    assert "a complex object" in said
    assert planner.plan(Query(read_capture(file).scene, HAND)).grasps[0].details["entry"] in said


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["parts", "--generated", 0], "no demonstration"),
        (["parts", "--picture", "nowhere/parts.png"], "folder that exists"),
        (["triplets"], "either the files"),
    ],
)
def test_bad_input(words, complaint):
    with pytest.raises(InputError, match=complaint):
        train(*words)
