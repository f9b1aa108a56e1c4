"""With no ranker to follow, each method chooses by its paper's own score."""

from dataclasses import replace

import numpy as np
import pytest

from grasptree.config.hand import load_hand
from grasptree.planners.haf.weighting import by_weight
from grasptree.planners.planner import PLANNERS, Query
from grasptree.planners.templates.distances import B
from grasptree.planners.templates.heightmaps import Relief, map_size
from grasptree.planners.templates.library import shipped_library, without_shallow
from grasptree.planners.triplets.database import EMPTY, Experience
from grasptree.skills.testing import Box, box_scene

HAND, BARRETT = load_hand("parallel-80"), load_hand("barrett")
SCENE = box_scene([Box(size=(0.12, 0.04, 0.06))])


def alone(name, learned=None, hand=HAND):
    grasps = PLANNERS[name](learned).plan(Query(SCENE, hand, refine=False)).grasps
    assert grasps
    return grasps


def test_haf_puts_a_doubtful_grasp_amid_others_before_a_sure_one_on_its_own():
    cells = np.array([(0, 5, 5), (0, 6, 5), (0, 7, 5), (0, 20, 5), (0, 30, 5)])
    scores = by_weight(cells, np.array([0.6, 0.55, 0.7, 0.99, 0.4]))
    assert scores * 65 == pytest.approx([7.6, 8.55, 7.7, 0.99, 0])


def test_a_template_costs_its_distance_and_keeps_its_opening():
    best = alone("templates")[0]
    (template,) = [one for one in shipped_library(HAND) if one.id == best.details["template"]]
    seen = Relief(SCENE, SCENE.objects[0], map_size(HAND)).at(np.array([best.details["map"]]))
    distance = B.between(seen, template.shape, template.limits(HAND)).item()
    assert best.details["cost"] == pytest.approx(distance, rel=0.05)
    assert best.width == template.width


def test_a_shallow_template_is_set_aside_only_if_it_is_shipped():
    shallowest = min(shipped_library(HAND), key=lambda one: one.bulk(one.limits(HAND)))
    taught = replace(shallowest, id="taught")
    assert without_shallow([shallowest, taught], HAND) == [taught]


def test_a_part_keeps_its_size_and_scores_its_similarity():
    for grasp in alone("parts"):
        assert grasp.details["scale"] == [1, 1]
        assert grasp.score == pytest.approx(grasp.details["similarity"])


def test_three_fingers_score_their_epsilon_up_to_the_papers_threshold():
    for grasp in alone("triplets", Experience(EMPTY), BARRETT):
        share = 0.7 if "grazes_shadow" in grasp.details else 1
        assert grasp.score == pytest.approx(share * min(grasp.details["epsilon"] / 0.15, 1))


def test_jaws_stay_on_their_pair_of_contacts():
    best = alone("triplets", Experience(EMPTY))[0]
    assert best.position == pytest.approx(np.mean(best.details["contacts"][:2], axis=0))
    assert abs(best.closing[1]) > 0.9


def test_refinement_lets_the_baseline_in_beside_a_neighbour():
    scene = box_scene([Box(size=(0.12, 0.02, 0.03)), Box(y=0.125, size=(0.2, 0.16, 0.03))])
    raw, refined = (PLANNERS["pca"]().plan(Query(scene, HAND, refine=on)).grasps for on in (False, True))
    assert refined[0].width < 0.06 and refined[0].approach[2] < -0.99
    assert all(grasp.width == 0.08 for grasp in raw)


def test_refined_jaws_still_reach_the_contacts_whose_epsilon_they_score():
    flat = box_scene([Box(size=(0.12, 0.04, 0.02))])
    grasps = PLANNERS["triplets"](Experience(EMPTY)).plan(Query(flat, HAND)).grasps
    short = [
        (np.mean(grasp.details["contacts"][:2], axis=0) - grasp.position) @ grasp.approach for grasp in grasps
    ]
    assert max(short) < 1e-6
