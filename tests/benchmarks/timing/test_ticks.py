import pytest

from grasptree.benchmarks.timing.ticks import NODES, by_hand, loaded, trees


@pytest.mark.parametrize("name", trees())
def test_both_trees_visit_the_same_thousand_nodes_on_every_tick(name):
    ours, plain = loaded(trees()[name]), by_hand(trees()[name])
    for _ in range(2):
        visits = [[(node.name, node.status) for node in root.tick()] for root in (ours, plain)]
        assert visits[0] == visits[1]
        assert len(visits[0]) == NODES
