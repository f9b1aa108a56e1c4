from dataclasses import replace

import numpy as np
import pytest

from grasptree.common.poses import frame_along, pose
from grasptree.config.hand import load_hand
from grasptree.grasping.grasp import Grasp
from grasptree.monitor.pictures.scene import fork
from grasptree.planners.ranker.model import shipped_ranker
from grasptree.robots.hands import barrett_kinematics as barrett


def test_the_ranker_judges_a_pinch_along_the_line_on_which_it_closes(one_box_scene):
    (box,) = one_box_scene.objects
    low, high = box.points.min(axis=0), box.points.max(axis=0)
    width = (high - low)[1] + 0.07
    # To one side of the box, so that only fingers which close along y have it between them.
    beside = (low + high) / 2 + (0, (high - low)[1] / 2 + 0.012, 0)
    jaws = pose(frame_along(np.array([0, 0, -1.0]), np.array([0, 1.0, 0])), (*beside[:2], high[2] - 0.04))
    across = Grasp(jaws @ barrett.T_PINCH_GRASP, width, 1.0, "test", box.id, barrett.pinch(width))
    along = replace(across, pose=jaws)
    plain = replace(along, joints=barrett.preshape(width))

    ranker, hand = shipped_ranker(), load_hand("barrett")
    good, other, bad = ranker.score([across, plain, along], one_box_scene, hand)
    assert good.score > 0.5 > bad.score
    assert (good.joints, good.pose.tolist()) == (across.joints, across.pose.tolist())
    assert other.score == pytest.approx(ranker.score([plain], one_box_scene, hand)[0].score)


def test_a_pinch_is_drawn_between_the_two_fingers_that_make_it():
    grasp = Grasp(np.eye(4), 0.04, 1.0, "test", None, barrett.pinch(0.04))
    jaws, _ = fork(grasp, load_hand("barrett"))
    assert sorted(jaws[[0, -1], 0]) == pytest.approx(
        sorted(barrett.finger_tips(grasp.joints)[:2, 0]), abs=1e-4
    )
