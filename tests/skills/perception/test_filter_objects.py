from dataclasses import replace

import numpy as np
import pytest
from picking import down

from grasptree.perception.detection.labels import relabelled
from grasptree.robots.carried import Carried
from grasptree.skills.perception.filter_objects import FilterObjects
from grasptree.skills.testing import Box, box_scene
from grasptree.trees.testing import Outcome


@pytest.mark.parametrize(
    ("inputs", "kept"),
    [
        ({}, [0, 1, 2]),
        ({"max_size": 0.07}, [0]),
        ({"min_size": 0.07}, [1, 2]),
        ({"min_height": 0.04, "max_height": 0.1}, [2]),
        ({"within": [[1, 0, 1], [0, -1, 0]]}, [0, 1]),
        ({"first": "tallest"}, [1]),
        ({"first": "nearest", "keep": 2}, [0, 1]),
        ({"first": "nearest", "near": [0.6, 0.2, 0]}, [2]),
        ({"first": "smallest", "min_height": 0.04, "max_height": 0.1}, [2]),
    ],
    ids=str,
)
def test_it_keeps_what_fits(run_skill, three_box_scene, inputs, kept):
    scene = run_skill(FilterObjects, scene=three_box_scene, **inputs).outputs["scene"]
    assert [item.id for item in scene.objects] == kept
    assert scene.cloud is three_box_scene.cloud


def test_the_broadest_covers_the_most_of_the_table_though_another_is_longer(run_skill):
    scene = box_scene([Box(0.4, size=(0.1, 0.02, 0.08)), Box(0.6, size=(0.06, 0.06, 0.03))])
    (kept,) = run_skill(FilterObjects, scene=scene, first="broadest").outputs["scene"].objects
    assert kept.id == 1


def test_with_no_match_it_fails_and_leaves_the_scene(run_skill, three_box_scene):
    result = run_skill(FilterObjects, scene=three_box_scene, min_size=1)
    assert result.kind == "no_match" and result.outputs["scene"] is three_box_scene


def test_an_empty_range_is_a_mistake_of_the_tree():
    assert "nothing can fit" in FilterObjects.refusal(None, {"min_size": 0.2, "max_size": 0.1})
    assert "nothing can fit" in FilterObjects.refusal(None, {"color": []})


def test_near_alone_puts_the_nearest_first(run_skill, three_box_scene):
    for item in three_box_scene.objects:
        result = run_skill(FilterObjects, scene=three_box_scene, near=tuple(item.centre), keep=1)
        assert result.outputs["scene"].objects == (item,)


@pytest.fixture
def painted():
    colors = [(200, 20, 20), (20, 160, 20), (20, 20, 200)]
    scene = box_scene([Box(y=0.1 * (index - 1), color=color) for index, color in enumerate(colors)])
    return relabelled(scene, [], [(0, "mug"), (1, "can"), (2, "Mug")])


@pytest.mark.parametrize(
    ("inputs", "kept"),
    [
        ({"color": "green"}, [1]),
        ({"color": ["red", "blue"]}, [0, 2]),
        ({"label": "mug"}, [0, 2]),
        ({"label": ["can", "mug"], "color": ["green", "blue"]}, [1, 2]),
    ],
    ids=str,
)
def test_it_chooses_by_colour_and_label(run_skill, painted, inputs, kept):
    assert [
        item.id for item in run_skill(FilterObjects, scene=painted, **inputs).outputs["scene"].objects
    ] == kept


def test_it_says_what_is_there_instead(run_skill, painted):
    assert run_skill(FilterObjects, scene=painted, color="pink").reason.endswith("they are blue, green, red")
    assert run_skill(FilterObjects, scene=painted, label="drill").reason.endswith("they have Mug, can, mug")


def test_without_a_colour_image_it_cannot_tell(run_skill, three_box_scene):
    assert run_skill(FilterObjects, scene=three_box_scene, color="red").kind == "unsure"


def test_a_trees_own_keys_called_color_and_label_filter_nothing(run_tree, tmp_path):
    file = tmp_path / "tree.yaml"
    file.write_text(
        "inputs: {color: teal, label: batch 7}\nroot:\n  Sequence: [CaptureCloud, Segment, FilterObjects]"
    )
    result = run_tree(
        file, replace={"CaptureCloud": True, "Segment": Outcome(outputs={"scene": box_scene([Box()])})}
    )
    assert result.status == "SUCCESS"


def test_a_red_object_that_fell_out_of_sight_is_no_end_of_the_red_ones(
    run_skill, skill_context, one_box_scene
):
    red, blue = (
        replace(one_box_scene, objects=(replace(one_box_scene.objects[0], color_name=name),))
        for name in ("red", "blue")
    )
    skill_context.losses.fell(Carried.of(red, down(), 0, 0.0), np.array([0.2, 0.6, 0]))
    assert run_skill(FilterObjects, scene=blue, color="red").kind == "lost"
    assert run_skill(FilterObjects, scene=blue, color="green").kind == "no_match"
