import numpy as np
import pytest
from picking import bare_cell, down, motion_planner_at

from grasptree.robots.devices import Trajectory
from grasptree.robots.motion.straight import straight
from grasptree.robots.motion.timing import timed


def start(cell, pose):
    motion_planner = motion_planner_at(cell.robot, pose)
    cell.arm.jump(motion_planner.joints)
    return motion_planner


@pytest.mark.parametrize("name", ["ur5e", "panda", "lwr4-barrett"])
def test_the_simulated_hand_follows_the_kinematic_model_at_full_speed(name):
    cell = bare_cell(name)
    trajectory = start(cell, down(0.4, -0.3, 0.2)).to(down(0.5, 0.2, 0.1, yaw=0.5))
    cell.arm.follow(trajectory)
    errors = []
    while cell.arm.moving():
        cell.clock.sleep(0.02)
        planned = cell.robot.kinematics.forward(trajectory.at(cell.clock.now()))
        errors.append(np.linalg.norm((cell.tool_pose() - planned)[:3, 3]))
    cell.clock.sleep(0.2)
    assert max(errors) < 0.002
    assert cell.hand.pose() == pytest.approx(down(0.5, 0.2, 0.1, yaw=0.5), abs=0.0002)


def test_a_stop_brakes_and_then_holds():
    cell = bare_cell()
    cell.arm.follow(start(cell, down(y=-0.3, z=0.2)).to(down(y=0.3, z=0.2)))
    cell.clock.sleep(0.3)
    cell.arm.stop()
    assert cell.arm.moving()
    cell.clock.sleep(0.3)
    stopped = cell.arm.joints()
    cell.clock.sleep(0.5)
    assert not cell.arm.moving() and cell.arm.joints() == pytest.approx(stopped, abs=1e-4)
    assert cell.tool_pose()[1, 3] < 0.1


def test_short_pieces_back_to_back_make_one_smooth_motion():
    cell = bare_cell()
    whole = start(cell, down(y=-0.3, z=0.2)).to(down(y=0.3, z=0.2))
    for time in np.arange(0, 0.4, 0.02):
        cell.arm.follow(Trajectory(np.array([0, 0.02]), whole.at(time + np.array([0, 0.02])).T))
        cell.clock.sleep(0.02)
    assert cell.arm.joints() == pytest.approx(whole.at(0.4), abs=0.002)


def test_pressing_on_the_table_is_felt_and_counted_as_a_strike():
    cell = bare_cell()
    joints = start(cell, down(z=0.02)).joints
    assert cell.arm.force() == pytest.approx((0, 0, 0))
    cell.arm.follow(timed(cell.robot, [straight(cell.robot.kinematics, joints, down(z=-0.003))], 0.1))
    for _ in range(30):
        cell.clock.sleep(0.02)
    assert cell.arm.force()[2] > 30 and cell.truth()["table_strikes"] == 1
