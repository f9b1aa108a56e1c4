import numpy as np
import pytest
from picking import down, motion_planner_at, robot, tips

from grasptree.config.cell import FixtureSpec
from grasptree.robots.carried import Carried
from grasptree.robots.motion import free, search
from grasptree.robots.motion.results import Unreachable
from grasptree.robots.robot import Robot
from grasptree.skills.testing import Box, box_scene

LEFT, RIGHT = down(y=0.2, z=0.13), down(y=-0.2, z=0.13)


def walled(cell="ur5e", position=(0.6, 0, 0), size=(0.5, 0.01, 0.25)):
    fixtures = {"wall": FixtureSpec(position=position, size=size)}
    return Robot(robot(cell).spec.model_copy(update={"fixtures": fixtures}))


@pytest.fixture
def no_detours(monkeypatch):
    """Leave every obstacle to OMPL."""
    monkeypatch.setattr(free, "DETOURS", ())


def test_a_clear_way_is_a_straight_line_of_the_joints():
    path = motion_planner_at(robot(), LEFT).to(RIGHT).joints
    assert np.linalg.matrix_rank(path - path[0], tol=1e-6) == 1


@pytest.mark.parametrize("detours", [free.DETOURS, ()], ids=["over the top", "by search"])
@pytest.mark.parametrize("cell", ["ur5e", "panda"])
def test_the_hand_and_its_load_go_round_a_thin_wall(monkeypatch, cell, detours):
    monkeypatch.setattr(free, "DETOURS", detours)
    arm = walled(cell)
    carried = Carried.of(box_scene([Box(size=(0.04, 0.04, 0.13))]), down(z=0.1), 0, 0)
    poses = arm.kinematics.forward(motion_planner_at(arm, LEFT, carried=carried).to(RIGHT).joints)
    corners = np.concatenate([arm.tool(0.07, None, carried).moved(T).corners() for T in poses]).reshape(-1, 3)
    assert not (abs(corners - (0.6, 0, 0.125)) < (0.25, 0.01, 0.125)).all(axis=1).any()
    assert corners[:, 2].min() > 0
    assert poses[-1] == pytest.approx(RIGHT, abs=0.0005)


def test_a_seed_always_gives_the_same_path(no_detours):
    first, other, again = (
        motion_planner_at(walled(), LEFT, seed=seed).to(RIGHT).joints for seed in (1, 2, 1)
    )
    assert np.array_equal(first, again) and not np.array_equal(first, other)


def test_a_load_can_be_kept_level(no_detours):
    path = motion_planner_at(walled(), LEFT).to(RIGHT, max_tilt=0.25).joints
    assert (-robot().kinematics.forward(path)[:, 2, 2]).min() > np.cos(0.26)


def test_a_hand_that_is_touching_something_can_leave(one_box_scene):
    trajectory = motion_planner_at(robot(), down(y=0.018, z=0.05), one_box_scene).to(down(z=0.3))
    assert tips(robot(), trajectory)[-1] == pytest.approx((0.5, 0, 0.3), abs=0.0005)


def test_the_search_gives_up_where_there_is_no_way(monkeypatch):
    monkeypatch.setattr(search, "ROUNDS", ((0.5, 20),))
    with pytest.raises(Unreachable, match="no free path"):
        motion_planner_at(walled(position=(0.7, 0, 0), size=(1.1, 0.01, 2)), down(y=0.35, z=0.2)).to(
            down(y=-0.35, z=0.2)
        )


def test_the_searches_of_one_call_share_a_budget(monkeypatch):
    rounds = []
    monkeypatch.setattr(search, "_connect", lambda *arguments: rounds.append(arguments[-1]))
    motion_planner = motion_planner_at(walled(position=(0.7, 0, 0), size=(1.1, 0.01, 2)), down(y=0.35, z=0.2))
    for _ in range(10):
        with pytest.raises(Unreachable, match="no free path"):
            motion_planner.to(down(y=-0.35, z=0.2))
    assert 0 < sum(rounds) <= search.BUDGET
