"""A table is not clear while an object of the run lies anywhere on it."""

import numpy as np
import pytest
from picking import block, cell_with, changed_spec

from grasptree.common.poses import pose
from grasptree.config.cell import load_cell
from grasptree.robots.carried import Carried
from grasptree.robots.sim.cell import SimCell
from grasptree.skills.engine.losses import Losses
from grasptree.skills.testing import Box, box_scene
from grasptree.trees import load_tree
from grasptree.trees.run import Observer

CUBE = block(0.04, 0.04, 0.04)
IN_SIGHT, OUT_OF_SIGHT, IN_THE_PICK_AREA = (0.55, 0.42), (-0.2, -0.3), (0.6, 0.15)


class Moves(Observer):
    """Puts the last object at a place, while the first pick is on its way."""

    def __init__(self, place):
        self.place = place

    def on_tick(self, run):
        cell = run.context.cell
        if self.place and run.context.carried is not None and cell.tool_pose()[1, 3] > 0.05:
            cell.world.place(cell.world.present[-1], pose(position=(*self.place, 0.02)))
            self.place = None


def test_an_object_that_is_dropped_and_fetched_again_is_no_loss():
    cell = cell_with(changed_spec("ur5e"), (CUBE, (0.5, 0)))
    result = load_tree("clear_table").run(cell, observers=[Moves(IN_THE_PICK_AREA)])
    assert result and (result.outcomes["dropped"], result.lost, cell.delivered()) == (1, 0, [0])


def test_an_object_that_is_dropped_and_never_seen_again_fails_the_run():
    cell = cell_with(changed_spec("ur5e"), (CUBE, (0.5, 0)))
    result = load_tree("clear_table").run(cell, observers=[Moves(OUT_OF_SIGHT)])
    assert (result.kind, result.lost) == ("lost", 1)
    assert result.reason.startswith("the pick area is empty, but an object fell near x 0.")


@pytest.mark.parametrize("sensor", [{}, {"sensor": "stereo"}], ids=["plain", "stereo"])
@pytest.mark.parametrize("there_before", [False, True])
def test_only_what_is_new_beside_the_pick_area_is_the_runs_concern(there_before, sensor):
    start = IN_SIGHT if there_before else OUT_OF_SIGHT
    cell = cell_with(changed_spec("ur5e", scene={"conditions": sensor}), (CUBE, (0.5, 0)), (CUBE, start))
    result = load_tree("clear_table").run(cell, observers=[Moves(IN_SIGHT)] * (not there_before))
    assert (bool(result), cell.delivered()) == (there_before, [0])
    assert there_before or "has come to lie outside it, at x 0.55, y 0.4" in result.reason


def test_an_object_that_is_seen_as_it_rolls_away_is_lost_all_the_same():
    losses, before = Losses(load_cell("ur5e")), box_scene([Box(0.5, 0)])
    losses.see(before)
    losses.fell(Carried.of(before, pose(position=(0.5, 0, 0.02)), 0, 0), np.array([0.6, 0.2, 0]))
    losses.see(box_scene([Box(0.7, 0.25)]))
    assert len(losses) == 0
    losses.see(box_scene([]))
    assert "an object fell near x 0.60, y 0.20" in losses.verdict(final=True)


def test_a_table_that_a_stereo_camera_warps_has_no_new_object():
    scene = {"count": [2, 2], "conditions": {"sensor": "stereo"}}
    spec = load_cell("ur5e-basket")
    spec = changed_spec("ur5e-basket", scene=spec.scene.model_dump(exclude_unset=True) | scene)
    assert load_tree("empty_basket").run(SimCell(spec, 1), seed=1)


def test_what_was_set_down_there_on_purpose_is_not_lost():
    cell = cell_with(changed_spec("ur5e"), (CUBE, (0.5, 0)))
    assert load_tree("clear_table").run(cell, {"destination": {"position": [*IN_SIGHT, 0]}})
    assert cell.whereabouts() == ["table"]
