import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from picking import down, posture, robot, tips
from scipy.interpolate import CubicSpline

from grasptree.config.cell import LimitsSpec
from grasptree.config.spec import PoseSpec
from grasptree.robots.motion.straight import straight
from grasptree.robots.motion.timing import _speeds, timed
from grasptree.robots.robot import Robot


def turn_of_the_last_joint(robot, angle):
    ready = robot.kinematics.ready
    return np.linspace(ready, ready + angle * np.eye(len(ready))[-1], 60)


def test_one_joint_takes_the_time_of_a_trapezoid():
    assert timed(robot(), [turn_of_the_last_joint(robot(), 3)]).duration == pytest.approx(
        3 / 3.14 + 3.14 / 8, rel=0.03
    )


def test_the_cells_speed_scales_the_limits():
    slow = Robot(robot().spec.model_copy(update={"limits": LimitsSpec(speed=0.25)}))
    assert timed(slow, [turn_of_the_last_joint(slow, 3)]).duration == pytest.approx(
        3 / 0.785 + 0.785 / 2, rel=0.03
    )


@pytest.mark.parametrize("cell", ["ur5e", "panda"])
def test_a_winding_path_keeps_every_joint_within_its_limits(cell):
    joints, ready = robot(cell).spec.arm.model.joints, robot(cell).kinematics.ready
    path = ready + 0.6 * np.sin(np.linspace(0, 4, 80)[:, None] * np.arange(1, len(ready) + 1) / 2)
    trajectory = timed(robot(cell), [path])
    step = trajectory.times[1]
    velocity = np.diff(trajectory.joints, axis=0, prepend=path[:1], append=path[-1:]) / step
    assert (abs(velocity) <= [1.001 * joint.velocity for joint in joints]).all()
    assert (abs(np.diff(velocity, axis=0)) / step <= [1.001 * joint.acceleration for joint in joints]).all()
    assert trajectory.joints[[0, -1]] == pytest.approx(path[[0, -1]])


@pytest.mark.parametrize("seed", range(8))
def test_the_speeds_along_a_path_are_those_of_the_authors_library(seed):
    toppra = pytest.importorskip("toppra", reason="toppra has wheels for x86-64 Linux only")
    random, knots, grid = np.random.default_rng(seed), np.linspace(0, 1, 4), np.linspace(0, 1, 60)
    path, (velocity, acceleration) = random.normal(size=(4, 7)).cumsum(axis=0), random.uniform(2, 9, (2, 7))
    limits = [
        toppra.constraint.JointVelocityConstraint(velocity),
        toppra.constraint.JointAccelerationConstraint(acceleration),
    ]
    theirs = toppra.algorithm.TOPPRA(limits, toppra.SplineInterpolator(knots, path), gridpoints=grid)
    assert _speeds(CubicSpline(knots, path), grid, velocity, acceleration) == pytest.approx(
        theirs.compute_parameterization(0, 0)[1],
        rel=1e-4,  # toppra bounds the velocities in single precision
    )


def test_the_tips_keep_to_their_speed():
    trajectory = timed(robot(), [straight(robot().kinematics, posture(robot(), down(z=0.3)), down())], 0.1)
    speeds = np.linalg.norm(np.diff(tips(robot(), trajectory), axis=0), axis=1) / np.diff(trajectory.times)
    assert speeds.max() == pytest.approx(0.1, rel=0.01)


def test_staying_put_takes_a_moment():
    trajectory = timed(robot(), [turn_of_the_last_joint(robot(), 0)])
    assert 0 < trajectory.duration < 0.02 and np.ptp(trajectory.joints, axis=0).max() == 0


@pytest.mark.parametrize("cell", ["ur5e", "panda", "lwr4-barrett"])
@settings(max_examples=25)
@example(direction=[0, 0, 0, 0, 0, 1], size=-1.0, pace=-0.7)
@given(
    direction=st.lists(st.sampled_from([0, 1, -1, 0.3]), min_size=6, max_size=6),
    size=st.floats(-6, -1),
    pace=st.floats(-2.5, 0),
)
def test_any_short_or_slow_move_is_timed_within_the_limits_and_without_dawdling(cell, direction, size, pace):
    kinematics, joints = robot(cell).kinematics, robot(cell).spec.arm.model.joints
    start, step, speed = (
        np.array(robot(cell).spec.poses["home"].joints),
        10**size * np.array(direction),
        10**pace,
    )
    offset = PoseSpec(position=tuple(step[:3] / 2), rpy=tuple(step[3:])).matrix
    path = straight(kinematics, start, kinematics.forward(start) @ offset)
    trajectory = timed(robot(cell), [path], speed)
    velocity, acceleration = np.array([(joint.velocity, joint.acceleration) for joint in joints]).T
    rates = np.diff(trajectory.joints, axis=0) / trajectory.times[1]
    assert (
        trajectory.joints[-1] == pytest.approx(path[-1], abs=1e-5) and (abs(rates) <= 1.001 * velocity).all()
    )
    assert (abs(np.diff(rates, axis=0)) / trajectory.times[1] <= 1.001 * acceleration).all()
    least = max(2 * np.sqrt(np.ptp(path, axis=0) / acceleration).max(), np.linalg.norm(step[:3] / 2) / speed)
    assert trajectory.duration < 2 * least + 0.02
