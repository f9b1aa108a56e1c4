from dataclasses import replace

import numpy as np
import pytest
from captures import TABLE, THINGS, box, in_world, shoot

from grasptree.common.errors import InputError
from grasptree.perception.anywhere import perceive
from grasptree.perception.cloud import Cloud

FLUSH = [box(-0.025, 0, (0.05, 0.06, 0.04)), box(0.025, 0, (0.05, 0.06, 0.04))]


def labels_of(marked, others=(TABLE,)):
    depths = [np.nan_to_num(shoot([solid]).depth, nan=9) for solid in (*others, *marked)]
    return np.maximum(np.argmin(depths, axis=0) - len(others) + 1, 0)


def seen(*solids):
    return shoot([TABLE, *solids], noise=0.0008)


@pytest.mark.parametrize("value", [True, np.uint8(255), 7])
def test_only_what_is_marked_is_an_object_and_the_rest_an_obstacle(value):
    scene = perceive(in_world(seen(*THINGS)), mask=(labels_of(THINGS) == 2) * value)
    assert [round(item.centre[0], 2) for item in scene.objects] == [0.07]
    assert ((scene.cloud.points[:, 0] < -0.05) & (scene.cloud.points[:, 2] > 0.04)).any()


def test_labels_part_what_depth_cannot():
    scene = perceive(in_world(seen(*FLUSH)), mask=labels_of(FLUSH) * 1000)
    np.testing.assert_allclose(sorted(item.centre[0] for item in scene.objects), (-0.025, 0.025), atol=0.004)


def test_a_label_joins_what_depth_would_part():
    things = [*THINGS, box(0, 0.12, (0.03, 0.03, 0.03))]
    scene = perceive(in_world(seen(*things)), mask=np.array([0, 1, 1, 2])[labels_of(things)])
    assert len(scene.objects) == 2 and np.ptp(scene.objects[0].points[:, 0]) > 0.18


def test_a_mask_that_spills_over_takes_no_table():
    mask = labels_of(THINGS[:1])
    mask = np.max([np.roll(mask, shift, (0, 1)) for shift in ((3, 3), (-3, -3), (3, -3), (-3, 3))], axis=0)
    (item,) = perceive(in_world(seen(*THINGS)), mask=mask).objects
    assert item.points[:, 2].min() > 0.001 and np.ptp(item.points[:, 0]) < 0.045


def test_a_mask_needs_no_table():
    view, mask = shoot(THINGS, noise=0.0008), labels_of(THINGS)
    scene = perceive(Cloud.fuse([view]), mask=mask)
    assert scene.table is None and len(scene.objects) == 2


def test_a_marked_thing_with_no_depth_fills_its_place():
    view, mask = seen(*THINGS), labels_of(THINGS)
    scene = perceive(in_world(replace(view, depth=np.where(mask == 1, np.nan, view.depth))), mask=mask)
    assert len(scene.objects) == 2 and "1 object returned no depth" in scene.warnings[0]
    assert np.linalg.norm(scene.cloud.points - (-0.08, 0.02, 0.03), axis=1).min() < 0.006


def test_an_empty_mask_gives_no_object():
    assert not perceive(in_world(seen(*THINGS)), mask=np.zeros((180, 240), int)).objects


def test_a_mask_of_another_size_is_refused_with_both():
    with pytest.raises(InputError, match="64 × 48 pixels, and the depth 240 × 180"):
        perceive(in_world(seen(*THINGS)), mask=np.ones((48, 64), int))
