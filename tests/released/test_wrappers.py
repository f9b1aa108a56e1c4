"""Released functions that live on only as wrappers still give their answers."""

from importlib import import_module

import numpy as np
import pytest

from grasptree.config.hand import load_hand
from grasptree.config.task import Constraint
from grasptree.grasping.grasp import Grasp
from grasptree.perception.area import Area
from grasptree.robots.hands.barrett_kinematics import pinch, preshape
from grasptree.skills.testing import Box, box_scene


def test_a_pinch_is_told_and_turned_into_jaws():
    old = import_module("grasptree.planners.pinch")
    pinching, plain = (Grasp(np.eye(4), 0.04, 1.0, "test", None, shape(0.04)) for shape in (pinch, preshape))
    assert old.is_pinch(pinching) and not old.is_pinch(plain)
    assert np.abs(old.as_jaws(pinching).pose[:3, 1]) == pytest.approx((1, 0, 0))
    assert old.pinching_jaws(load_hand("barrett")).finger == (0.018, 0.012, 0.056)


def test_a_hook_has_all_the_spread():
    assert import_module("grasptree.robots.constraint").spread_for(Constraint(grip="hook")) == np.pi


def test_a_box_over_a_quarter_of_an_area_hides_that_much():
    area = Area(np.array([(0.4, -0.1, -0.03), (0.6, 0.1, 0.3)]))
    views = box_scene([Box(size=(0.1, 0.1, 0.025))]).cloud.views
    assert area.share_seen(views, 0.0) == pytest.approx(0.75, abs=0.04)


def test_the_rankers_features_unpack_as_a_pair(one_box_scene):
    from grasptree.planners.ranker.features import describe

    T_world_grasp = np.diag([1.0, -1, -1, 1])
    T_world_grasp[:3, 3] = one_box_scene.objects[0].centre
    grasp = Grasp(T_world_grasp, 0.08, 1.0, "test")
    table, measures = describe([grasp], one_box_scene, load_hand("parallel-80"))
    assert len(table) == 1 and measures[0, -1] == pytest.approx(0, abs=0.01)  # its tilt
