import pytest
from baskets import OVERHEAD, SIZE, WALLS

from grasptree.skills.engine.node import UNSURE
from grasptree.skills.perception.detect_basket import DetectBasket
from grasptree.skills.testing import Box, box_scene


def test_it_estimates_the_size_that_the_cell_does_not_give(run_skill):
    result = run_skill(DetectBasket, cloud=box_scene([*WALLS, Box()], OVERHEAD).cloud)
    assert result.outputs["basket"].size == pytest.approx(SIZE, abs=0.007)


def test_a_missing_basket_never_reads_as_an_empty_one(run_skill, one_box_scene):
    result = run_skill(DetectBasket, cloud=one_box_scene.cloud, size=SIZE)
    assert result.kind == UNSURE
    assert result.reason.startswith("no basket of 0.4 × 0.3 × 0.12 m is in the pick area")
