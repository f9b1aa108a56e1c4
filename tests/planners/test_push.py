from itertools import islice

import numpy as np
import pytest
from baskets import BASKET, basket_scene

from grasptree.config.hand import load_hand
from grasptree.planners.push import find_pushes
from grasptree.robots.hands import hand_boxes
from grasptree.skills.testing import Box, box_scene

HAND = load_hand("parallel-80")


def pushes(scene, bounds=None):
    return list(islice(find_pushes(scene, HAND, 0.05, np.random.default_rng(0), bounds), 5))


def test_an_object_is_pushed_off_a_wall_by_a_hand_that_stays_inside():
    scene = basket_scene(Box(0.5, 0.13, (0.06, 0.04, 0.04)))
    found = pushes(scene)
    assert found[0].stroke[1] < -0.02
    for push in found:
        assert push.stroke[1] < 0.002
        assert push.stroke[2] == pytest.approx(0)
        corners = hand_boxes(HAND, push.width).moved(push.pose).corners().reshape(-1, 3)
        for hand in (corners, corners + push.stroke):
            assert BASKET.wall_distance(hand[hand[:, 2] < 0.12]).min() > 0
            assert hand[:, 2].min() > 0


def test_a_long_box_flush_with_a_wall_is_pulled_by_its_top():
    first = pushes(basket_scene(Box(0.5, 0.1, (0.37, 0.098, 0.04))))[0]
    assert first.pull and first.stroke[1] < -0.04
    assert 0.051 < first.pose[1, 3] < 0.15 and 0.04 < first.pose[2, 3] < 0.055


def test_nothing_is_pushed_where_it_would_jam_against_a_wall():
    assert pushes(basket_scene(Box(0.5, 0, (0.37, 0.27, 0.03)))) == []


def test_on_a_table_neighbours_are_parted_and_stay_in_bounds():
    scene = box_scene([Box(0.5, -0.021), Box(0.5, 0.021)])
    found = pushes(scene, np.array([[0.3, -0.3, 0], [0.53, 0.3, 1]]))
    assert found
    for push in found:
        assert push.stroke[0] < 0.02
        assert push.stroke[1] * (2 * push.object - 1) > -0.001


def test_a_bare_table_offers_no_push(empty_scene):
    assert pushes(empty_scene) == []


def test_what_lies_in_the_open_is_not_pushed():
    assert pushes(box_scene([Box(0.5, 0, (0.12, 0.1, 0.04))])) == []
