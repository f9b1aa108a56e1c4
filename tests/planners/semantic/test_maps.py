from dataclasses import replace

import numpy as np
import pytest

from grasptree.common.errors import InputError
from grasptree.config.hand import load_hand
from grasptree.config.task import load_task
from grasptree.grasping.shape.solid import Samples
from grasptree.learning.semantic.training import shipped_tasks
from grasptree.planners.semantic.affordance_map import Example, load_map
from grasptree.planners.semantic.map_files import SHIPPED, map_files, read_map
from grasptree.planners.semantic.matching.shape_context import chi_squared, look, most_agreed
from grasptree.planners.semantic.transfer import distance
from grasptree.robots.sim.families import generate


@pytest.fixture(scope="module")
def drills():
    return load_map(SHIPPED / "drill.npz").source


def test_a_map_has_the_papers_8100_upright_views_of_360_shares(drills):
    upright = drills.views.looks.features[drills.views.rest == 0]
    assert upright.shape == (8100, 10 * 6 * 6)
    np.testing.assert_allclose(upright.sum(axis=1), 1, atol=1e-4)


def test_chi_squared_is_the_textbooks():
    g, h = np.random.default_rng(0).dirichlet(np.full(20, 0.3), 2)
    h[:5], h[5] = 0, h[:6].sum()
    assert chi_squared(np.array([g, h]), h) == pytest.approx([((g - h) ** 2 / (g + h)).sum() / 2, 0])


def test_the_most_agreed_neighbour_is_the_middle_one_whatever_an_outlier_says():
    angles = np.radians([170, 0, 10, 20, -5])
    assert most_agreed(np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])) == 2


def test_the_direction_to_another_drill_of_another_size_is_found_within_20_degrees(drills):
    rng, views = np.random.default_rng(0), drills.views
    other, upright = (
        Samples(*generate("drill", 5).scaled(0.8).surface(9000, rng)),
        np.flatnonzero(views.rest == 0),
    )
    frames = views.frames[rng.choice(upright, 20)]
    found = [views.nearest(feature, upright) for feature in look(other, frames).features]
    assert ((views.frames[found, :, 2] * frames[:, :, 2]).sum(axis=1) > np.cos(np.radians(20))).mean() >= 0.75


def test_no_deformation_shrinks_the_source_as_a_whole(drills):
    centred = drills.surface.points - drills.deformation.middle
    modes = drills.deformation.modes(drills.surface.points).reshape(centred.size, -1)
    growths = centred.ravel() @ modes / (centred**2).sum()
    assert np.linalg.norm(growths) < 0.01  # for one standard deviation, in the worst direction


def test_equation_1_on_a_worked_example():
    a = Example("t", "h", np.eye(3), np.zeros(3), np.array([[0.0, 0, 0], [4, 0, 0]]), np.array([1.0, 1]))
    b = replace(a, contacts=np.array([[0.0, 3, 0]]), posture=np.array([4.0, 5]))
    assert distance(a, b, alpha=0.1) == pytest.approx((3 + 5) / 2 + 3 / 2 + 0.1 * 5)
    assert distance(a, a, alpha=0.1) == 0


@pytest.mark.parametrize("task", sorted({task for tasks in shipped_tasks().values() for task in tasks}))
def test_each_shipped_task_has_examples_for_both_kinds_of_hand(task):
    for hand in ("parallel-80", "barrett"):
        assert tuple(map_files(task, load_hand(hand))) == load_task(task).classes


def test_a_newer_or_damaged_map_is_refused(tmp_path):
    np.savez(tmp_path / "new.npz", format=2)
    (tmp_path / "cut.npz").write_bytes((SHIPPED / "mug.npz").read_bytes()[:999])
    for name, words in (("new.npz", "a map of format 2"), ("cut.npz", "damaged")):
        with pytest.raises(InputError, match=words):
            read_map(tmp_path / name)
