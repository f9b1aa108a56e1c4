from grasptree.benchmarks.picking.bottle import Bottle
from grasptree.benchmarks.settings import Settings


def test_a_standing_clear_bottle_is_grasped_only_with_its_model():
    record = Bottle(Settings("bottle", "haf", rounds=1, seed=1000, workers=1)).run().record
    assert (record["recognized"], record["mistaken"]) == (1, 0)
    assert (record["unaided_successes"], record["successes"]) == (0, 1)
