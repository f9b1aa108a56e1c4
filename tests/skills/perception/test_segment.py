from dataclasses import replace

import numpy as np
import pytest

from grasptree.config.cell import FixtureSpec
from grasptree.perception.area import Area
from grasptree.perception.cloud import Cloud
from grasptree.skills.engine.node import UNSURE
from grasptree.skills.perception.segment import Segment
from grasptree.skills.testing import Box, box_scene


def test_it_finds_the_objects_in_the_pick_area(run_skill, three_box_scene):
    scene = run_skill(Segment, cloud=three_box_scene.cloud).outputs["scene"]
    assert sorted(round(scene.height(item), 2) for item in scene.objects) == [0.03, 0.05, 0.12]


def test_a_table_seen_to_be_bare_is_a_success(run_skill, empty_scene):
    assert run_skill(Segment, cloud=empty_scene.cloud).outputs["scene"].objects == ()


@pytest.mark.parametrize("fault", ["nothing", "half a frame", "another height"])
def test_a_cloud_that_does_not_show_the_table_never_reads_as_clear(run_skill, empty_scene, fault):
    view = empty_scene.cloud.views[0]
    depth = view.depth - 0.1 * (fault == "another height")
    depth[: {"nothing": None, "half a frame": 90}.get(fault, 0)] = np.nan
    result = run_skill(Segment, cloud=Cloud.fuse([replace(view, depth=depth)], empty_scene.up))
    assert result.kind == UNSURE and "scene" not in result.outputs


def test_a_fixture_is_no_object(run_skill, skill_context):
    post = FixtureSpec(position=(0.5, 0.1, 0), size=(0.08, 0.08, 0.05))
    skill_context.cell.spec = skill_context.cell.spec.model_copy(update={"fixtures": {"post": post}})
    cloud = box_scene([Box(0.5, 0.1, post.size), Box(0.5, -0.1)]).cloud
    (item,) = run_skill(Segment, cloud=cloud).outputs["scene"].objects
    assert item.centre[1] < 0


def test_a_bins_contents_count_only_if_it_is_the_place_to_pick_from():
    bin, content, wall = (
        FixtureSpec(kind="bin", position=(0, 0, 0), size=(0.3, 0.3, 0.1)),
        (0, 0, 0.2),
        (0.145, 0, 0.05),
    )
    around, beside = np.array([(-0.2, -0.2, 0), (0.2, 0.2, 1)]), np.array([(-0.2, -0.2, 0), (1, 0.2, 1)])
    assert Area(around, [bin]).contains(np.array([content, wall])).tolist() == [True, False]
    assert Area(beside, [bin]).contains(np.array([content, wall])).tolist() == [False, False]
