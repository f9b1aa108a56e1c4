from dataclasses import replace

import pytest
from picking import block, down, motion_planner_at, robot, tips

from grasptree.config.cell import load_cell
from grasptree.config.scene import SceneSpec
from grasptree.grasping.grasp import Grasp
from grasptree.robots.carried import Carried
from grasptree.robots.motion.carrying import bearable
from grasptree.robots.sim.cell import SimCell
from grasptree.skills.engine.context import Context
from grasptree.skills.manipulation.execute_grasp import ExecuteGrasp
from grasptree.skills.planning.check_reachability import CheckReachability
from grasptree.skills.testing import Box, box_scene
from grasptree.skills.testing.harness import run_skill

SIZE = (0.05, 0.04, 0.05)


def test_the_lift_weighs_the_load_and_a_heavy_one_is_carried_more_slowly():
    spec = load_cell("ur5e").model_copy(update={"scene": SceneSpec(count=(0, 0))})
    cell = SimCell(spec, furnish=lambda builder: builder.add_object(block(*SIZE).weighing(0.8)))
    cell.world.place(0, down(z=0) @ down(0, 0, 0))
    context, scene = Context(cell), box_scene([Box(size=SIZE)])
    grasps = [Grasp(down(z=0.01), 0.08, 1.0, "test", 0)]
    planned = run_skill(context, CheckReachability, scene=scene, grasps=grasps).outputs
    assert run_skill(context, ExecuteGrasp, scene=scene, **planned)
    heavy, move = context.carried, planned["motion"].transit
    assert heavy.mass == pytest.approx(0.8, abs=0.06)
    assert bearable(cell.robot, move, heavy).duration > 1.4 * move.duration
    assert bearable(cell.robot, move, replace(heavy, mass=0.4)).duration == move.duration


def test_a_heavy_bar_passes_the_rim_high_enough_to_hang_from_its_grip():
    scene, bin = box_scene([Box(size=(0.2, 0.04, 0.04))]), robot().spec.bins["bin"]
    bar, hanging = Carried.of(scene, down(x=0.48, z=0.02), 0, 0.0), 0.12

    def over_rim(mass):
        planner = motion_planner_at(robot(), down(x=0.48, z=0.17), scene, replace(bar, mass=mass))
        path = tips(robot(), planner.into(bin, 0, False).transit)
        within = (abs(path - bin.position)[:, :2] < [side / 2 for side in bin.size[:2]]).all(axis=1)
        return path[within, 2].min() - bin.size[2]

    assert over_rim(0.05) < hanging < over_rim(0.9)


def test_a_load_whose_hidden_part_could_pass_no_rim_is_carried_as_it_was_seen():
    scene, bin = box_scene([Box()]), robot().spec.bins["bin"]
    on_a_tall_heap = Carried.of(scene, down(z=0.02), 0, floor=-0.5)
    planner = motion_planner_at(robot(), down(z=0.55), scene, on_a_tall_heap)
    assert tips(robot(), planner.into(bin, 0, False).transit)[-1, 2] < bin.size[2] + 0.1
