import numpy as np
import pytest
from baskets import BASKET, basket_scene

from grasptree.config.hand import load_hand
from grasptree.grasping.collision.clearance import Clearance, Verdict
from grasptree.planners.haf.planner import HafPlanner
from grasptree.planners.planner import Query
from grasptree.robots.hands import hand_boxes
from grasptree.skills.testing import Box, box_scene

HAND = load_hand("parallel-80")


def plan(scene, hand=HAND):
    return HafPlanner().plan(Query(scene, hand, ranked=True))


def test_a_bar_is_gripped_across_and_the_map_is_hottest_on_it():
    scene = box_scene([Box(0.5, -0.1, (0.12, 0.03, 0.04)), Box(0.5, 0.1, (0.2, 0.2, 0.04))])
    proposal = plan(scene)
    best = proposal.grasps[0]
    assert (best.object, best.planner) == (0, "haf")
    assert abs(best.closing[1]) > 0.95
    assert best.position[1] == pytest.approx(-0.1, abs=0.015)
    assert best.position[2] < 0.02
    clearance = Clearance(scene, HAND)
    assert {clearance.verdict(grasp) for grasp in proposal.grasps} == {Verdict.CLEAR}
    on_bar, weights = proposal.heat[:, 1] < -0.05, proposal.heat[:, 3]
    assert weights[on_bar].mean() > weights[~on_bar].mean() + 0.3


def test_the_hand_opens_less_between_close_neighbours():
    """The paper's Figure 12."""
    walls = [Box(0.5, -0.04 + side * 0.092, (0.2, 0.11, 0.04)) for side in (-1, 1)]
    best = plan(box_scene([Box(0.5, -0.04, (0.12, 0.02, 0.04)), *walls])).grasps[0]
    assert best.object == 0
    assert best.width <= HAND.opening / 2


def test_a_larger_hand_takes_what_the_default_cannot_with_the_same_model():
    scene = box_scene([Box(0.5, -0.04, (0.16, 0.1, 0.06))])
    refused = plan(scene)
    assert (refused.grasps, refused.reason) == ((), "1 object, wider than the 80 mm opening")
    assert abs(plan(scene, load_hand("robotiq-2f140")).grasps[0].closing[1]) > 0.95


def test_near_a_wall_the_hand_stays_in_the_basket():
    grasps = plan(basket_scene(Box(0.5, 0.125, (0.03, 0.045, 0.1)))).grasps
    assert grasps
    for grasp in grasps:
        corners = hand_boxes(HAND, grasp.width).moved(grasp.pose).corners().reshape(-1, 3)
        assert BASKET.wall_distance(corners[corners[:, 2] < 0.12]).min() > 0


def test_an_empty_scene_has_no_grasp(empty_scene):
    assert plan(empty_scene).grasps == ()
    assert not np.size(plan(basket_scene()).grasps)


def test_the_corner_of_a_wide_box_is_no_grasp_even_with_no_ranker():
    """Closing fingers would squeeze the box out, and in a basket against its wall."""
    query = Query(box_scene([Box(0.5, 0, (0.1, 0.12, 0.025))]), HAND)
    assert HafPlanner().plan(query).grasps == ()
