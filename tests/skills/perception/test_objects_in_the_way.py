import numpy as np
import pytest
from picking import grasp_at

from grasptree.grasping.attempt import Attempt
from grasptree.perception.detection.labels import relabelled
from grasptree.skills.perception.objects_in_the_way import ObjectsInTheWay
from grasptree.skills.testing import Box, box_scene

TRAY, ON_IT = Box(size=(0.12, 0.12, 0.02)), Box(0.52, 0.02, (0.03, 0.03, 0.06))
BESIDE, APART = Box(y=-0.09, size=(0.04, 0.04, 0.08)), Box(y=0.18)
SCENE = box_scene([TRAY, ON_IT, BESIDE, APART])


@pytest.mark.parametrize(
    ("found", "margin", "kept"),
    [
        ([(0, "tray")], 0, [1]),
        ([(0, "tray")], 0.03, [1, 2]),
        ([], 0, [0]),
    ],
    ids=["on it", "and near it", "not in sight: all that is large enough to hide it"],
)
def test_it_keeps_what_must_go_first(run_skill, found, margin, kept):
    result = run_skill(ObjectsInTheWay, scene=relabelled(SCENE, [], found), label="tray", margin=margin)
    assert [item.id for item in result.outputs["scene"].objects] == kept


def test_what_lies_under_it_is_not_in_the_way(run_skill):
    scene = relabelled(SCENE, [], [(1, "mug")])
    result = run_skill(ObjectsInTheWay, scene=scene, label="mug")
    assert result.reason == "nothing is in the way of the mug" and result.outputs["scene"] is scene


def test_what_was_set_aside_is_left_out_until_the_search_is_taken_up_again(run_skill, skill_context):
    scene = box_scene([TRAY])
    skill_context.keep(Attempt(scene, grasp_at(), "parallel-80", "pick"))
    skill_context.set_aside.add(np.array([0.5, 0, 0]), 0.06)
    assert run_skill(ObjectsInTheWay, scene=scene, color="red").kind == "clear"
    assert run_skill(ObjectsInTheWay, scene=scene, color="red")
