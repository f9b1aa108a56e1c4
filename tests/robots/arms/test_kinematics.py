import numpy as np
import pytest
from picking import down, robot

from grasptree.config.arm import ArmSpec, load_arm
from grasptree.robots.arms.kinematics import Kinematics

ARMS = ["ur5e", "panda", "lwr4"]


def bare(name):
    return Kinematics(load_arm(name), np.eye(4))


@pytest.mark.parametrize(
    ("name", "flange"),
    [("ur5e", (-0.8172, -0.2329, 0.0628)), ("panda", (0.088, 0, 0.926)), ("lwr4", (0, 0, 1.1785))],
)
def test_with_all_joints_at_zero_the_flange_is_where_the_makers_say(name, flange):
    kinematics = bare(name)
    assert kinematics.forward(0 * kinematics.ready)[:3, 3] == pytest.approx(flange, abs=1e-4)


@pytest.mark.parametrize("name", ARMS)
def test_the_frames_agree_with_the_toolbox(name):
    kinematics = bare(name)
    postures = np.random.default_rng(0).uniform(*kinematics.limits, (10, len(kinematics.ready)))
    assert np.allclose(kinematics.forward(postures), [kinematics.chain.eval(q) for q in postures])


@pytest.mark.parametrize("name", ARMS)
def test_every_solution_is_exact_and_within_the_limits(name):
    kinematics, rng = bare(name), np.random.default_rng(1)
    low, high = load_arm(name).limits
    for _ in range(20):
        goal = kinematics.forward(np.clip(rng.normal(kinematics.ready, 0.4), low + 0.1, high - 0.1))
        solutions = np.array(kinematics.solutions(goal, kinematics.ready))
        assert len(solutions) and (solutions > low).all() and (solutions < high).all()
        assert abs(kinematics.forward(solutions) - goal).max() < 0.0005


def test_a_joint_that_has_turned_past_a_half_turn_is_not_unwound():
    kinematics = bare("ur5e")
    wound = kinematics.ready + np.array([0, 0, 0, 0, 0, 4.0])
    assert kinematics.solutions(kinematics.forward(wound), wound)[0] == pytest.approx(wound, abs=1e-4)


def test_a_pose_that_only_a_broken_limit_would_reach_is_refused():
    kinematics = bare("panda")
    beyond = kinematics.ready + np.array([0, 0, 0, 0, 0, 0, 3.1])
    assert kinematics.solve(kinematics.forward(beyond), beyond) is None


@pytest.mark.parametrize("cell", ["ur5e", "panda"])
def test_the_quick_test_knows_the_reach_and_the_workspace(cell):
    assert all(robot(cell).reachable(down(yaw=yaw)) for yaw in range(-3, 4))
    assert not robot(cell).reachable(down(0.84, 0.7))
    assert not robot(cell).reachable(down(-0.5, 0))


def test_a_chain_of_origins_turns_about_its_axes():
    limits = {"limits": (-3, 3), "velocity": 1, "acceleration": 1, "torque": 1, "mass": 1}
    axes = [(0, 0, 1), (0, 2, 0), (0, -1, 0), (1, 0, 0), (0, 1, 0), (0, 0, -1)]
    arm = ArmSpec(
        name="mast",
        convention="origins",
        joints=[{"origin": {"position": (0, 0, 0.1)}, "axis": axis, **limits} for axis in axes],
        flange={"position": (0, 0, 0.05)},
        capsules=[{"link": 0, "start": (0, 0, 0), "end": (0, 0, 0.1), "radius": 0.02}],
        ready=[0] * 6,
    )
    kinematics = Kinematics(arm, np.eye(4))
    bowed = np.array([np.pi / 2, np.pi / 2, 0, 0, 0, 0])  # everything above the second joint lies along y
    assert np.allclose(kinematics.forward(bowed)[:3, 3], (0, 0.45, 0.2))
    joints = np.array([0.3, 0.5, -0.7, 0.4, 0.6, 0.2])
    assert np.allclose(kinematics.solve(kinematics.forward(joints), joints + 0.05), joints, atol=1e-3)
