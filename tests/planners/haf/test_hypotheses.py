import numpy as np
import pytest

from grasptree.config.hand import load_hand
from grasptree.grasping.collision.clearance import TABLE_MARGIN, Clearance, Verdict
from grasptree.planners.haf.approach import PALM_STANDOFF, STANDOFF, approach
from grasptree.planners.haf.hypotheses import explore, orientations
from grasptree.skills.testing import Box, box_scene

HAND = load_hand("parallel-80")


def across(size):
    """The upright hypotheses that close along y on a box, and the obstacles."""
    scene = box_scene([Box(0.5, -0.04, size)])
    clearance = Clearance(scene, HAND)
    return explore(scene, clearance, np.diag([1.0, -1, -1])[None]), clearance


def test_rolls_are_15_degrees_apart_and_tilts_20(one_box_scene):
    rotations = orientations(one_box_scene, [(0, 0), (1, 90), (2, 0)]).reshape(3, 12, 3, 3)
    assert np.degrees(np.arccos(-rotations[:, 0, 2, 2])) == pytest.approx([0, 20, 40])
    assert np.sum(rotations[:, 1:, :, 1] * rotations[:, :-1, :, 1], axis=-1) == pytest.approx(
        np.cos(np.pi / 12)
    )
    assert np.linalg.det(rotations) == pytest.approx(1)


@pytest.mark.parametrize(("width", "columns"), [(0.08, 2), (0.04, 4), (0.08 / 3, 6)])
def test_a_narrower_opening_stretches_the_grid_along_the_closing_direction(width, columns):
    hypotheses, _ = across((0.16, 0.02, 0.03))
    chosen = hypotheses[np.isclose(hypotheses.widths, width)]
    middle = np.linalg.norm(chosen.poses[:, :3, 3] - (0.5, -0.04, 0.03), axis=1).argmin()
    row = chosen.windows[middle, 7]
    assert np.sum(row > -0.1) in (columns, columns + 1)
    assert row[[0, -1]] == pytest.approx(-3, abs=0.01)


@pytest.mark.parametrize(("height", "tips"), [(0.03, TABLE_MARGIN), (0.09, 0.04 + PALM_STANDOFF)])
def test_the_hand_stands_off_from_the_table_or_from_the_top(height, tips):
    hypotheses, clearance = across((0.1, 0.04, height))
    poses, depths = approach(hypotheses, clearance)
    assert poses[depths > 0, 2, 3].min() == pytest.approx(tips + STANDOFF, abs=0.0005)
    assert (clearance.check(poses[depths > 0], HAND.opening) == Verdict.CLEAR).all()


def test_the_hand_is_centred_on_an_object_that_nearly_fills_it():
    poses, depths = approach(*across((0.1, 0.07, 0.03)))
    assert np.sum(depths > 0.02) > 5
    assert poses[depths > 0.02, 1, 3] == pytest.approx(-0.04, abs=0.003)
