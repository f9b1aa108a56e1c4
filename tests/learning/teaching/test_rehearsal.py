import re

import pytest
from sim_objects import block

from grasptree.common.poses import pose
from grasptree.config.hand import load_hand
from grasptree.learning.teaching.posing import VirtualHand
from grasptree.learning.teaching.rehearsal import rehearse
from grasptree.robots.sim.rig import Rig
from grasptree.skills.testing import Box, box_scene

HAND = load_hand("parallel-80")


@pytest.mark.parametrize(
    ("seen_height", "grasp_height", "works", "words"),
    [
        (0.08, 0.05, True, "It lifts the object and holds it."),
        (0.08, 0.02, False, "It fails: the hand passes through object 0."),  # with its palm
        (0.06, 0.015, False, "It fails: something stops the hand 1[45] mm before"),  # its unseen top
    ],
)
def test_only_the_pose_that_was_shown_can_succeed(seen_height, grasp_height, works, words):
    world = Rig(HAND, [block(0.04, 0.04, 0.08)], None).world
    world.place(0, pose(position=(0.5, 0, 0)))
    scene = box_scene([Box(size=(0.04, 0.04, seen_height))])
    virtual_hand = VirtualHand(scene, HAND)
    virtual_hand.obey(f"pose 0.5 0 {grasp_height} 3.1416 0 0")
    worked, said = rehearse(virtual_hand.grasp, scene, world, HAND)
    assert worked == works and re.match(words, said)
