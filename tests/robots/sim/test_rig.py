from dataclasses import replace

import numpy as np
import pytest
from sim_objects import DOWN, block, standing

from grasptree.common.poses import frame_along, pose
from grasptree.config.hand import load_hand
from grasptree.config.scene import RigConditions
from grasptree.grasping.grasp import Grasp
from grasptree.robots.sim.rig import Rig, make_rig, random_conditions
from grasptree.robots.sim.trial import Cause

CUBE = block(0.04, 0.04, 0.06)


def from_above(x=0.0, y=0.0, z=0.02, width=0.08):
    return Grasp(pose(DOWN, (x, y, z)), width, 1.0, "test")


@pytest.mark.parametrize("hand", ["parallel-80", "robotiq-2f85", "robotiq-2f140", "barrett"])
def test_every_hand_raises_a_block_by_20_cm(hand):
    rig = standing(block(0.09, 0.04, 0.06), hand)
    outcome = rig.floating.execute(from_above())
    assert outcome.success
    assert outcome.lifted == (0,)
    assert rig.world.pose(0)[2, 3] == pytest.approx(0.2, abs=0.012)


def test_the_physics_refuses_a_grasp_5_cm_off_target():
    assert standing(CUBE).try_grasp(from_above(x=0.05)).cause == Cause.EMPTY


def test_the_physics_refuses_a_good_grasp_with_next_to_no_friction():
    assert standing(CUBE, friction=0.001).try_grasp(from_above()).cause == Cause.SLIPPED


@pytest.mark.parametrize(("share", "held"), [(0.7, True), (1.1, False)])
def test_a_grip_bears_what_coulomb_friction_allows(share, held):
    limit = 2 * 0.2 * 40 / 9.81  # kg, on two fingers of 40 N
    heavy = replace(CUBE, mass_scale=share * limit / CUBE.mass)
    assert standing(heavy, friction=0.2).try_grasp(from_above(), quick=False).success is held


def test_a_long_object_taken_by_its_end_swings_round():
    rig = standing(replace(block(0.18, 0.03, 0.03), mass_scale=20))
    assert rig.try_grasp(from_above(z=0.005)).slip < 0.002
    outcome = rig.try_grasp(from_above(x=0.078, z=0.005), quick=False)
    assert not outcome.success or outcome.slip > 0.05


@pytest.mark.parametrize(
    ("grasp", "cause"),
    [
        (from_above(y=0.03, z=-0.03, width=0.05), Cause.COLLISION),
        (from_above(x=0.1, z=-0.01), Cause.STRIKE),
        (from_above(y=0.045), Cause.BLOCKED),
    ],
)
def test_a_failure_names_its_cause(grasp, cause):
    assert standing(CUBE).try_grasp(grasp).cause == cause


def test_a_grasp_from_the_side_is_lifted_straight_up():
    rig = standing(block(0.04, 0.04, 0.12))
    assert rig.floating.execute(Grasp(pose(frame_along((1, 0, 0)), (0.01, 0, 0.07)), 0.07, 1, "test")).success
    assert rig.world.pose(0)[:3, 3] == pytest.approx((0, 0, 0.2), abs=0.003)


@pytest.mark.parametrize("hand", ["parallel-80", "barrett"])
def test_trying_leaves_no_trace_and_picking_takes_the_object(hand):
    rig = standing(block(0.09, 0.04, 0.06), hand)
    before = rig.world.pose(0)
    first = rig.try_grasp(from_above())
    rig.try_grasp(from_above(y=0.03, z=0.01))
    assert np.array_equal(rig.world.pose(0), before)
    assert rig.try_grasp(from_above()).slip == first.slip
    assert rig.pick(from_above()).success
    assert rig.world.present == []


def test_what_lay_on_a_picked_object_comes_down():
    rig = Rig(load_hand("parallel-80"), [block(0.16, 0.03, 0.03), block(0.02, 0.02, 0.02)], None)
    rig.world.place(0, np.eye(4))
    rig.world.place(1, pose(position=(0.06, 0, 0.03)))
    rig.world.settle()
    assert rig.pick(from_above(z=0.005)).lifted == (0,)
    assert rig.world.corners(1)[:, 2].min() == pytest.approx(0, abs=0.001)


def test_the_same_seed_gives_the_same_scene_and_view():
    a, b, other = (make_rig("pile", load_hand("parallel-80"), seed).capture().points for seed in (3, 3, 4))
    assert np.array_equal(a, b)
    assert not np.array_equal(a, other)


@pytest.mark.parametrize(("conditions", "distance", "tilt"), [({}, 0.7, 30), ({"camera_tilt": 0}, 0.7, 0)])
def test_the_camera_stands_where_the_protocol_says(conditions, distance, tilt):
    eye = Rig(load_hand("parallel-80"), [], conditions=RigConditions(**conditions)).capture().viewpoint
    assert np.linalg.norm(eye) == pytest.approx(distance)
    assert np.degrees(np.arccos(eye[2] / distance)) == pytest.approx(tilt, abs=1e-4)


def test_random_conditions_reach_the_scene():
    conditions = random_conditions(np.random.default_rng(0), count=(3, 3))
    rig = make_rig("packed", load_hand("parallel-80"), 0, conditions=conditions)
    assert len(rig.world.present) == 3
    assert {model.mass_scale for model in rig.world.objects} == {conditions.mass_scale}
