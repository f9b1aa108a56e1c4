import numpy as np
import pytest

from grasptree.common.poses import frame_along, pose
from grasptree.config.hand import load_hand
from grasptree.grasping.collision.clearance import TABLE_MARGIN, Clearance
from grasptree.planners.pca import PcaPlanner
from grasptree.planners.planner import Query
from grasptree.robots.hands import hand_boxes
from grasptree.skills.testing import Box, box_scene


def test_a_lying_bar_is_taken_from_above_across_its_middle():
    scene = box_scene([Box(size=(0.03, 0.14, 0.03))])
    best = PcaPlanner().plan(Query(scene, load_hand("parallel-80"))).grasps[0]
    assert best.approach[2] < -0.99 and abs(best.closing[0]) > 0.99
    assert best.position[:2] == pytest.approx((0.5, 0), abs=0.006) and best.position[2] < 0.01


def test_the_middle_of_a_wide_object_gives_no_grasp():
    proposal = PcaPlanner().plan(Query(box_scene([Box(size=(0.2, 0.15, 0.05))]), load_hand("parallel-80")))
    assert not proposal.grasps and proposal.reason and sum(proposal.rejected.values()) == 32


def test_a_barrett_stops_where_its_fingers_can_still_close(one_box_scene):
    hand, above = load_hand("barrett"), pose(frame_along([0, 0, -1], [0, 1, 0]), (0.5, 0, 0.1))
    (room,) = Clearance(one_box_scene, hand).room_to_close(above[None], 0.16)
    reach = max(hand_boxes(hand, width).corners()[..., 2].max() for width in np.linspace(0, 0.16, 33))
    assert 0.1 - room - reach == pytest.approx(TABLE_MARGIN, abs=3e-4)
