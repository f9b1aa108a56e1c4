from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from grasptree.common.poses import frame_along, pose
from grasptree.config.hand import load_hand
from grasptree.grasping.collision.clearance import TABLE_MARGIN, Clearance, Verdict
from grasptree.grasping.collision.free_space import Unseen
from grasptree.grasping.collision.spatial_hash import gather, hash_points, scratch
from grasptree.grasping.contacts.observed import measure
from grasptree.grasping.contacts.surfaces import Surfaces
from grasptree.skills.testing import Box, box_scene

HAND = load_hand("parallel-80")


def from_above(x, y, z, closing=(0, 1, 0)):
    return pose(frame_along((0, 0, -1), np.array(closing)), (x, y, z))[None]


@pytest.fixture(scope="module")
def tall_box():
    """The camera looks from +x, so the shadow falls towards -x."""
    return box_scene([Box(0.5, -0.04, (0.04, 0.04, 0.12))])


@pytest.mark.parametrize(
    ("poses", "width", "verdict"),
    [
        (from_above(0.5, -0.04, 0.09), 0.06, Verdict.CLEAR),
        (from_above(0.5, -0.04, 0.09), 0.03, Verdict.SURFACE),
        (from_above(0.5, -0.04, 0.05), 0.06, Verdict.SURFACE),  # the palm
        (from_above(0.5, 0.15, 0.001), 0.06, Verdict.TABLE),
        (from_above(0.5, -0.04, 0.075, closing=(1, 0, 0)), 0.048, Verdict.UNSEEN),
        (from_above(0.5, 0.9, 0.05), 0.06, Verdict.UNSEEN),  # outside the image
    ],
)
def test_verdicts(tall_box, poses, width, verdict):
    assert Clearance(tall_box, HAND).check(poses, width)[0] == verdict


def test_grazing_admits_only_the_fringe_of_a_shadow(tall_box):
    shallow, deep = (from_above(0.5, -0.04, z, closing=(1, 0, 0)) for z in (0.105, 0.075))
    assert Clearance(tall_box, HAND).check(shallow, 0.046)[0] == Verdict.UNSEEN
    assert list(Clearance(tall_box, HAND, graze=True).check(np.vstack([shallow, deep]), 0.046)) == [0, 3]


def test_room_ahead_ends_at_the_table_or_at_the_palm(tall_box):
    room = Clearance(tall_box, HAND).room_ahead(
        np.vstack([from_above(0.6, 0.12, 0.05), from_above(0.5, -0.04, 0.1)]), 0.07
    )
    assert room == pytest.approx([0.05 - TABLE_MARGIN, 0.03], abs=0.0015)


def test_space_behind_an_object_is_unseen_and_space_before_it_is_not(tall_box):
    points = np.array([[0.46, -0.04, 0.02], [0.5, -0.04, 0.05], [0.54, -0.04, 0.02], [0.5, -0.04, 0.2]])
    assert list(Unseen(tall_box).holds(points)) == [True, True, False, False]


def test_contacts_give_a_box_its_true_width_and_depth(tall_box):
    poses = from_above(0.5, -0.035, 0.1)
    contacts = measure(poses, np.array([0.07]), Surfaces(tall_box), Clearance(tall_box, HAND))
    assert contacts.reach[0] == pytest.approx([0.025, 0.015], abs=0.003)
    assert contacts.patch_low[0, :, 1] == pytest.approx(-0.02, abs=1e-6)
    assert contacts.room[0, 0, 0] == pytest.approx(0.01, abs=0.003)
    assert (contacts.owner[0], contacts.share[0]) == (0, 1)


@pytest.mark.parametrize("seed", range(5))
def test_gather_agrees_with_looking_at_every_point(seed):
    rng = np.random.default_rng(seed)
    points = rng.uniform(-0.15, 0.15, (5000, 3))
    T = pose(Rotation.random(rng=rng).as_matrix(), rng.uniform(-0.05, 0.05, 3))
    low, high = (-0.03, -0.08, -0.05), (0.02, 0.06, 0.01)
    buckets = hash_points(points)
    local, indices = scratch(buckets)
    count = gather(buckets, T, low, high, local, indices)
    inside = (points - T[:3, 3]) @ T[:3, :3]
    expected = np.flatnonzero(((inside > low) & (inside < high)).all(axis=1))
    assert sorted(buckets.order[indices[:count]]) == list(expected)


def test_a_table_that_was_cut_away_is_still_under_the_objects(tall_box):
    cut = replace(tall_box, cloud=tall_box.cloud.select(tall_box.cloud.points[:, 2] > 0.01), table=None)
    assert Clearance(cut, HAND).check(from_above(0.5, 0.15, 0.0), 0.06)[0] == Verdict.TABLE
    assert Clearance(cut, HAND).check(from_above(0.5, -0.04, 0.09), 0.06)[0] == Verdict.CLEAR
