import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from grasptree.common.poses import pose, transform
from grasptree.config.hand import load_hand
from grasptree.planners.triplets.configuration import for_jaws, for_three_fingers
from grasptree.robots.hands import barrett_kinematics as barrett
from grasptree.robots.hands import fingers_of

T_WORLD_GRASP = pose(Rotation.random(rng=3).as_matrix(), (0.4, 0.1, 0.2))


@pytest.mark.parametrize("joints", [(1.1, 1.1, 1.1, 0), (0.8, 0.8, 0.8, np.pi / 3), (1.2, 1.2, 1.2, 1.5)])
def test_the_barrett_finds_the_configuration_that_made_a_triplet(joints):
    tips = transform(T_WORLD_GRASP, barrett.finger_tips(joints))[None]
    found = for_three_fingers(tips, tips, fingers_of(load_hand("barrett")))
    assert found.miss[0] < 1e-4
    assert found.poses[0] == pytest.approx(T_WORLD_GRASP, abs=1e-4)
    assert fingers_of(load_hand("barrett")).posture(found.radii[0], found.spreads[0])[1] == pytest.approx(
        joints, abs=2e-3
    )


def test_the_miss_is_true_to_the_hands_kinematics():
    triplets = np.random.default_rng(0).uniform(-0.06, 0.06, (40, 3, 3))
    found, hand = (
        for_three_fingers(triplets, triplets, fingers_of(load_hand("barrett"))),
        load_hand("barrett", fingers_of(load_hand("barrett"))),
    )
    close = np.flatnonzero(found.miss < 0.005)
    assert len(close) > 10
    for i in close:
        tips = transform(
            found.poses[i], barrett.finger_tips(fingers_of(hand).posture(found.radii[i], found.spreads[i])[1])
        )
        assert np.linalg.norm(tips - found.normals[i], axis=1).max() < 1.5 * found.miss[i] + 1e-4


def test_jaws_take_the_opposed_pair_from_above():
    triplet = np.array([[(0.5, 0.02, 0.03), (0.5, -0.02, 0.03), (0.53, 0, 0.03)]])
    found = for_jaws(triplet, triplet, np.array([0.0, 0, 1]))
    assert found.poses[0] == pytest.approx(pose(np.diag([-1, 1, -1]), (0.5, 0, 0.03)), abs=1e-6)
    assert found.radii == pytest.approx(0.02)
