from dataclasses import replace

import pytest
from picking import down

from grasptree.config.cell import load_cell
from grasptree.grasping.attempt import Attempt
from grasptree.grasping.grasp import Grasp
from grasptree.planners.ranking import rank
from grasptree.skills.engine.full_hand import holds_leftover
from grasptree.skills.manipulation.execute_grasp import ExecuteGrasp
from grasptree.skills.motion.use_hand import UseHand
from grasptree.skills.planning.check_reachability import CheckReachability
from grasptree.skills.planning.plan_grasps import PlanGrasps
from grasptree.skills.planning.select_planner import SelectPlanner
from grasptree.skills.testing import Box, box_scene

JAWS, CUP = "robotiq-2f85", "suction-30"


@pytest.fixture(scope="module")
def cell_spec():
    return load_cell("ur5e-tote-both")


def test_naming_a_planner_names_the_hand_that_it_serves(run_skill, one_box_scene):
    planners = run_skill(SelectPlanner, planner="suction").outputs["planners"]
    grasps = run_skill(PlanGrasps, scene=one_box_scene, planners=planners).outputs["grasps"]
    assert {grasp.hand for grasp in grasps} == {CUP}


def test_a_box_too_wide_for_the_jaws_is_left_to_the_cup(run_skill):
    scene = box_scene([Box(0.5, -0.12, (0.15, 0.15, 0.04)), Box(0.5, 0.12, (0.015, 0.08, 0.03))])
    grasps = run_skill(PlanGrasps, scene=scene, **run_skill(SelectPlanner).outputs).outputs["grasps"]
    assert {(grasp.object, grasp.hand) for grasp in grasps if grasp.score > 0.3} == {(0, CUP), (1, JAWS)}
    assert Grasp.from_json(grasps[0].to_json()).hand == grasps[0].hand


def test_a_grasp_is_made_with_its_own_hand(run_skill, scripted_cell, one_box_scene):
    grasp = Grasp(down(z=one_box_scene.objects[0].points[:, 2].max()), 0, 1, "test", 0, hand=CUP)
    planned = run_skill(CheckReachability, scene=one_box_scene, grasps=[grasp]).outputs
    lip = scripted_cell.robot.using(CUP).kinematics.forward(planned["motion"].approach.joints[-1])
    assert lip[:3, 2:] == pytest.approx(grasp.pose[:3, 2:], abs=0.002)
    assert run_skill(ExecuteGrasp, scene=one_box_scene, **planned).outputs["attempt"].hand == CUP
    assert run_skill(UseHand, hand=JAWS).kind == "hand_full"


def test_a_failure_with_one_hand_gives_the_other_its_turn(one_box_scene):
    cup, jaws = Grasp(down(), 0, 0.95, "test", 0, hand=CUP), Grasp(down(), 0.08, 0.8, "test", 0, hand=JAWS)
    failed = Attempt(one_box_scene, replace(cup, pose=down(x=0.52)), CUP, lifted=False)
    assert rank([jaws, cup], one_box_scene)[0].hand == CUP
    assert rank([jaws, cup], one_box_scene, [failed])[0].hand == JAWS


def test_a_failure_lowers_the_odds_on_its_object_but_not_a_planners_own_score(one_box_scene):
    own = Grasp(down(), 0.08, 0.5, "test", 0)
    failed = Attempt(one_box_scene, replace(own, pose=down(x=0.52)), JAWS, lifted=False)
    assert rank([replace(own, details={"log_odds": 0})], one_box_scene, [failed])[0].score == pytest.approx(
        1 / 6
    )
    assert rank([own], one_box_scene, [failed])[0].score == 0.5


def test_what_the_second_hand_holds_from_before_is_found(skill_context, scripted_cell):
    cup = scripted_cell.hands[CUP]
    cup.object_width = 0.05
    cup.close()
    scripted_cell.clock.sleep(2)
    assert holds_leftover(skill_context) and scripted_cell.hand is cup
