import pytest

from grasptree.skills.perception.filter_objects import FilterObjects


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


def test_with_no_match_it_fails_and_leaves_the_scene(run_skill, three_box_scene):
    result = run_skill(FilterObjects, scene=three_box_scene, min_size=1)
    assert result.kind == "no_match" and result.outputs["scene"] is three_box_scene


def test_an_empty_range_is_a_mistake_of_the_tree():
    assert "nothing can fit" in FilterObjects.refusal(None, {"min_size": 0.2, "max_size": 0.1})


def test_near_alone_puts_the_nearest_first(run_skill, three_box_scene):
    for item in three_box_scene.objects:
        result = run_skill(FilterObjects, scene=three_box_scene, near=tuple(item.centre), keep=1)
        assert result.outputs["scene"].objects == (item,)
