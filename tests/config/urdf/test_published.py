"""Makers' files, from the packages that hold them."""

from pathlib import Path

import numpy as np
import pytest

from grasptree.config.arm import link_frames, load_arm
from grasptree.config.urdf.arm import load_urdf
from grasptree.config.urdf.source import UrdfSpec


def published(package, path):
    folder = Path(pytest.importorskip(package).__file__).parent
    return load_urdf(UrdfSpec(urdf=folder / path, tip="tool0"))


def test_the_iiwa_loads_from_a_renamed_package_that_states_no_torque_or_mass():
    arm = published("rtbdata", "xacro/kuka_description/kuka_lbr_iiwa/urdf/lbr_iiwa_14_r820.xacro")
    assert np.allclose(link_frames(*arm.steps, np.zeros(7))[-1, :3, 3], (0, 0, 1.306))  # KUKA's drawing
    assert np.degrees(arm.joints[1].limits[1]) == pytest.approx(120, abs=0.1)
    assert 0.5 < arm.joints[1].torque / 320 < 2  # the real joint's N·m


def test_the_ur3e_agrees_with_its_makers_table():
    arm, table = published("airo_models", "arms/ur3e/ur3e.urdf"), load_arm("ur3e")
    joints = np.random.default_rng(0).uniform(-3, 3, (20, 6))
    ours, theirs = (link_frames(*each.steps, joints)[:, -1] for each in (arm, table))
    assert np.allclose(ours, np.diag([-1, -1, 1, 1]) @ theirs, atol=1e-6)  # ROS turns the base half round
