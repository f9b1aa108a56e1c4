import pytest

from grasptree.common.poses import frame_along, pose
from grasptree.config.hand import load_hand
from grasptree.grasping.grasp import Grasp
from grasptree.planners.templates.template import Template
from grasptree.skills.testing import Box, box_scene


@pytest.fixture(scope="session")
def hand():
    return load_hand("parallel-80")


@pytest.fixture(scope="session")
def across_a_bar(hand):
    """From above, 30 mm deep, across a bar that is 40 mm wide and 60 mm high."""
    grasp = Grasp(pose(frame_along([0, 0, -1], [0, 1, 0]), (0.5, 0, 0.03)), 0.08, 1, "demonstration", 0)
    return Template.shown("bar", box_scene([Box(size=(0.1, 0.04, 0.06))]), grasp, hand)
