from dataclasses import replace

import numpy as np
from picking import bare_cell, block, down, pick_up

from grasptree.common.poses import pose
from grasptree.grasping.grasp import Grasp
from grasptree.skills.engine.context import Context
from grasptree.skills.manipulation.execute_grasp import ExecuteGrasp
from grasptree.skills.manipulation.tip_out import TipOut
from grasptree.skills.planning.check_reachability import CheckReachability
from grasptree.skills.testing import Box, box_scene
from grasptree.skills.testing.harness import run_skill as run_in

SIZE = (0.09, 0.05, 0.04)


def test_what_lies_on_the_object_falls_into_the_bin_and_the_object_is_righted():
    cell = bare_cell("ur5e", (block(*SIZE), (0.5, 0)), (block(0.015, 0.015, 0.015), (0.5, 0.1)))
    cell.world.place(1, pose(position=(0.53, 0, SIZE[2])))
    context, scene = Context(cell), box_scene([Box(size=SIZE)])
    grasps = [Grasp(down(z=0.015), 0.08, 1.0, "test", 0)]
    planned = run_in(context, CheckReachability, scene=scene, grasps=grasps).outputs
    assert run_in(context, ExecuteGrasp, scene=scene, **planned)
    assert run_in(context, TipOut, into="second_bin")
    assert cell.whereabouts() == ["hand", "second_bin"]
    assert np.isclose(cell.world.pose(0)[2, 2], 1, atol=0.02)


def test_a_heavy_load_is_not_tipped(run_skill, skill_context, scripted_cell):
    assert run_skill(TipOut).kind == "empty_hand"
    pick_up(run_skill, scripted_cell, box_scene([Box()]))
    skill_context.carried = replace(skill_context.carried, mass=1.2)
    assert run_skill(TipOut).reason == "a load of 1.2 kg is not tipped, as it would fall"
