import numpy as np
import pytest

from grasptree.benchmarks.picking.basket import Basket
from grasptree.benchmarks.settings import Settings
from grasptree.common.errors import InputError
from grasptree.common.poses import pose
from grasptree.config.cell import load_cell
from grasptree.robots.sim.cell import SimCell


def test_the_tree_empties_a_basket_and_leaves_it_standing():
    record = Basket(Settings("basket", "haf", rounds=1, shifted={"count": 2}, workers=1)).run().record
    assert (record["objects"], record["cleared"], record["baskets_moved"]) == (2, 2, 0)
    assert record["endings"] == {"nothing left": 1}


def test_a_small_force_moves_the_basket_and_is_counted():
    spec = load_cell("ur5e-basket")
    with SimCell(spec.model_copy(update={"scene": spec.scene.model_copy(update={"count": (0, 0)})})) as cell:
        protocol = Basket(Settings("basket"))
        assert protocol.counts(cell)["baskets_moved"] == 0
        cell.world.data.body("basket").xfrc_applied[:3] = np.array([0, 8, 0])
        cell.clock.sleep(0.15)
        assert protocol.counts(cell)["baskets_moved"] == 1


def test_a_cell_without_a_basket_is_refused():
    with pytest.raises(InputError, match="has no basket"):
        Basket(Settings("basket", cell_name="ur5e")).check()


def test_an_object_that_fell_beside_the_basket_is_not_left_in_it():
    spec = load_cell("ur5e-basket")
    with SimCell(spec.model_copy(update={"scene": spec.scene.model_copy(update={"count": (1, 1)})})) as cell:
        protocol = Basket(Settings("basket"))
        assert protocol.remaining(cell) == [0]
        cell.world.place(0, cell.basket.T_world_basket @ pose(position=(0, 0.24, 0)))
        assert (cell.on_table(), protocol.remaining(cell)) == ([0], [])
