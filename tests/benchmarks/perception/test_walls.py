import numpy as np
import pytest

from grasptree.benchmarks.perception.walls import Walls, _spans_wall
from grasptree.benchmarks.settings import Settings
from grasptree.common.poses import pose
from grasptree.config.scene import BasketSpec
from grasptree.grasping.grasp import Grasp
from grasptree.robots.sim.basket import BODY

DOWN = np.diag([1.0, -1, -1])
WALLS = Walls(Settings("walls", planner="geometric", shifted={"count": 2}))


def test_a_round_finds_the_tote_and_grasps_none_of_it():
    played = WALLS.play(0)
    assert (played.ending, played.objects) == ("right", 2)
    assert played.counts["grasps"] > 0
    assert WALLS.report([played]).record["called_empty"] == 1


def test_a_grasp_across_the_rim_is_on_a_wall():
    rig, tote = WALLS.stage(0)
    _, width, depth = tote.size

    def spans(y, z):
        T = rig.world.body_pose(BODY) @ pose(DOWN, (0, y, z))
        return _spans_wall(Grasp(pose=T, width=0.04, score=1.0, planner="test"), tote, rig)

    assert spans(width / 2, depth - 0.02)
    assert not spans(width / 2, depth + 0.02)
    assert not spans(0, 0.02)


def test_a_curve_narrows_the_floor_by_its_radius():
    tote = BasketSpec(size=(0.6, 0.4, 0.2), floor_radius=(0.1, 0))
    assert tote.half_sides(0) == pytest.approx((0.2, 0.2))
    assert tote.half_sides(0.04) == pytest.approx((0.28, 0.2))


def test_a_tote_with_no_flat_floor_is_refused():
    with pytest.raises(ValueError, match="no flat floor"):
        BasketSpec(size=(0.2, 0.2, 0.15), floor_radius=(0.12, 0))
