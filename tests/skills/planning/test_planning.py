from dataclasses import replace

import pytest

from grasptree.common.errors import InputError
from grasptree.common.poses import frame_along, pose
from grasptree.grasping.attempt import Attempt
from grasptree.grasping.grasp import Grasp
from grasptree.learning.store import ExperienceStore
from grasptree.planners.planner import PLANNERS, Planner, Proposal
from grasptree.skills.planning.plan_grasps import PlanGrasps
from grasptree.skills.planning.rank_grasps import RankGrasps
from grasptree.skills.planning.select_planner import SelectPlanner
from grasptree.skills.testing import Box, box_scene


class Barren(Planner):
    name = "barren"

    def plan(self, query):
        return Proposal(reason="nothing appeals to me")


@pytest.fixture
def barren(monkeypatch):
    monkeypatch.setitem(PLANNERS._entries, "barren", Barren)


def grasp_on(scene, id, score, closing=(0, 1, 0)):
    top = scene.object(id).points.max(axis=0)[2]
    T = pose(frame_along((0, 0, -1), closing), (*scene.object(id).centre[:2], top - 0.02))
    return Grasp(T, 0.06, score, "test", id)


def test_auto_asks_the_geometric_planner_first(run_skill):
    assert run_skill(SelectPlanner).outputs["planners"][0] == "geometric"


def test_a_named_planner_is_the_only_one_asked(run_skill, barren):
    assert run_skill(SelectPlanner, planner="barren").outputs["planners"] == ["barren"]


def test_a_misspelt_planner_is_refused_before_and_during_a_run(run_skill, cell_spec):
    assert "did you mean 'geometric'" in SelectPlanner.refusal(cell_spec, {"planner": "geometrik"})
    with pytest.raises(InputError, match="unknown planner"):
        run_skill(SelectPlanner, planner="geometrik")


def test_planning_falls_back_to_the_next_planner(run_skill, one_box_scene, barren):
    result = run_skill(PlanGrasps, scene=one_box_scene, planners=["barren", "geometric"])
    assert {grasp.planner for grasp in result.outputs["grasps"]} == {"geometric"}


def test_no_grasp_fails_with_every_planner_s_reason(run_skill, empty_scene, barren):
    result = run_skill(PlanGrasps, scene=empty_scene, planners=["barren", "geometric"])
    assert (result.kind, result.reason) == ("no_grasp", "nothing appeals to me; there is no object to grasp")


def test_the_ranker_overrules_a_planner_that_would_close_on_air(run_skill, one_box_scene):
    good = grasp_on(one_box_scene, 0, 0.1)
    above = replace(good, pose=pose(position=(0, 0, 0.05)) @ good.pose, score=0.9)
    first, second = run_skill(RankGrasps, scene=one_box_scene, grasps=[above, good]).outputs["grasps"]
    assert (first.details["planner_score"], second.details["planner_score"]) == (0.1, 0.9)
    assert first.score > 0.9 > 0.1 > second.score


def test_the_planner_s_own_scores_can_be_kept(run_skill, three_box_scene):
    grasps = [grasp_on(three_box_scene, 2, 0.2), grasp_on(three_box_scene, 1, 0.9)]
    ranked = run_skill(RankGrasps, scene=three_box_scene, grasps=grasps, rescore=False).outputs["grasps"]
    assert [grasp.object for grasp in ranked] == [1, 2]


def test_a_threshold_can_leave_no_grasp(run_skill, three_box_scene):
    good = grasp_on(three_box_scene, 2, 0.9)
    above = replace(good, pose=pose(position=(0, 0, 0.05)) @ good.pose)
    result = run_skill(RankGrasps, scene=three_box_scene, grasps=[above], min_score=0.5)
    assert result.reason == "none of the 1 grasps scores 0.5 or more"


def test_a_failed_grasp_and_its_twin_come_last_until_the_object_has_moved(run_skill, skill_context):
    scene = box_scene([Box(0.5, 0)])
    failed, other = grasp_on(scene, 0, 0.9), grasp_on(scene, 0, 0.3, closing=(1, 0, 0))
    skill_context.attempts.append(Attempt(scene, failed, "parallel-80", lifted=False))
    ranked = run_skill(RankGrasps, scene=scene, grasps=[failed.twin(), other]).outputs["grasps"]
    assert abs(ranked[0].closing[0]) == 1

    skill_context.attempts[0] = replace(skill_context.attempts[0], scene=box_scene([Box(0.5, 0.1)]))
    ranked = run_skill(RankGrasps, scene=scene, grasps=[failed, other]).outputs["grasps"]
    assert abs(ranked[0].closing[1]) == 1


def test_an_object_that_resisted_waits_for_the_others(run_skill, skill_context, three_box_scene):
    scene = three_box_scene
    skill_context.attempts.append(Attempt(scene, grasp_on(scene, 1, 0.9), "parallel-80", lifted=False))
    grasps = [grasp_on(scene, 1, 0.9, closing=(1, 0, 0)), grasp_on(scene, 0, 0.8)]
    assert run_skill(RankGrasps, scene=scene, grasps=grasps).outputs["grasps"][0].object == 0


def test_a_planner_that_keeps_failing_yields_to_a_reserve(run_skill, skill_context, one_box_scene, tmp_path):
    store = skill_context.experience = ExperienceStore(tmp_path / "experience.sqlite")

    def record(planner, hand, outcomes):
        grasp = replace(grasp_on(one_box_scene, 0, 0.5), planner=planner)
        for lifted in outcomes:
            store.add_attempt(Attempt(one_box_scene, grasp, hand, lifted=lifted))
        return run_skill(SelectPlanner).outputs["planners"]

    assert record("geometric", "barrett", [False] * 12) == ["geometric"]
    assert record("geometric", "parallel-80", [False] * 3) == ["geometric"]
    assert record("geometric", "parallel-80", [False] * 4) == ["haf", "templates", "geometric"]
    assert record("haf", "parallel-80", [False] * 3) == ["templates", "geometric"]
