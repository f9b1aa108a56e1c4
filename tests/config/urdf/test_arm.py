import math

import numpy as np
import pytest
import trimesh
from urdfs import arm_urdf

from grasptree.common.errors import InputError
from grasptree.config.arm import link_frames
from grasptree.config.cell import CellArm
from grasptree.config.urdf.arm import load_urdf
from grasptree.config.urdf.capsules import Capsule, enclose
from grasptree.config.urdf.source import UrdfSpec


def load(folder, text, name="arm.urdf", **keys):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text)
    return load_urdf(UrdfSpec(**{"urdf": folder / name, "tip": "tool"} | keys))


def flange(arm, joints):
    return link_frames(*arm.steps, np.array(joints, float))[-1]


def outside(capsules, points):
    solids = [Capsule(0, np.array(c.start), np.array(c.end), c.radius) for c in capsules]
    return np.min([solid.outside(points) for solid in solids], axis=0)


def test_an_arm_has_its_files_joints_and_limits(tmp_path):
    (tmp_path / "arm.urdf").write_text(arm_urdf(stand="1 0 0.5"))
    keys = {"urdf": "arm.urdf", "tip": "tool"}
    arm = CellArm.model_validate(keys, context={"path": tmp_path / "cell.yaml"}).model
    bowed = flange(arm, [np.pi / 2, np.pi / 2, 0, 0, 0, 0])  # the first joint turns clockwise
    assert np.allclose(bowed[:3, 3], (1, -0.78, 0.7))
    assert np.allclose(bowed[:3, 2], (0, -1, 0)), "z points out, though the tip's own x did"
    first = arm.joints[0]
    assert (first.limits, first.velocity, first.acceleration, first.torque) == ((-2.8, 2.8), 2, 4, 60)
    assert arm.joints[5].limits == (-2 * np.pi, 2 * np.pi)
    assert flange(arm, arm.ready)[2, 2] < -0.999
    assert (4, 6) not in arm.may_touch, "its wrist can fold until they meet"


def test_links_that_come_near_and_never_meet_may_touch(tmp_path):
    stiff = arm_urdf().replace('lower="-2.8" upper="2.8"', 'lower="-1.5" upper="1.5"')
    assert load(tmp_path, stiff, ready=[0] * 6).may_touch == ((4, 6),)


def test_a_xacro_with_its_packages_and_moveit_files(tmp_path):
    parts = tmp_path / "elsewhere/src/checkout"
    parts.mkdir(parents=True)
    (parts / "package.xml").write_text("<package><name>parts</name></package>")
    (parts / "sizes.xacro").write_text(
        '<robot xmlns:xacro="http://ros.org/wiki/xacro"><xacro:property name="mm" value="0.001"/></robot>'
    )
    dae = trimesh.exchange.dae.export_collada(trimesh.creation.box((30, 10, 8)))
    (parts / "foot.dae").write_bytes(dae.replace(b"<up_axis>", b'<unit name="cm" meter="0.01"/><up_axis>'))
    foot = '<mesh filename="package://parts/foot.dae" scale="$(arg long) 1 ${1000 * mm}"/>'
    include = '<xacro:include filename="$(find parts)/sizes.xacro"/><link'
    text = arm_urdf(foot, stand="1 0 0.5").replace("<link", include, 1)
    (limits := tmp_path / "joint_limits.yaml").write_text(
        "joint_limits: {j2: {has_velocity_limits: true, max_velocity: !degrees 90, "
        "has_acceleration_limits: false, max_acceleration: 0, min_position: -2}}"
    )
    (srdf := tmp_path / "arm.srdf").write_text('<robot><disable_collisions link1="l5" link2="l1"/></robot>')
    keys = {"name": "own/urdf/arm.xacro", "base": "l0", "joint_limits": limits, "srdf": srdf}
    with pytest.raises(InputError, match="the package 'parts' was not found"):
        load(tmp_path, text, **keys)
    arm = load(tmp_path, text, packages=[tmp_path / "elsewhere"], args={"long": "2"}, **keys)
    assert np.allclose(flange(arm, [0] * 6)[:3, 3], (0, 0, 0.98))
    second = arm.joints[1]
    assert (second.limits, second.velocity, second.acceleration) == ((-2, 2.8), math.pi / 2, 4)
    assert arm.may_touch == ((1, 5),)
    corner, beyond = outside(
        [c for c in arm.capsules if c.link == 0], np.array([(0.3, 0.05, 0.08), (0.4, 0, 0)])
    )
    assert corner < 0 < beyond


def test_capsules_enclose_a_bent_link_closely():
    bars = [trimesh.creation.box(bounds=[(0, 0, 0), end]) for end in ((0.4, 0.04, 0.04), (0.04, 0.04, 0.3))]
    mesh = trimesh.util.concatenate(bars)
    capsules = enclose(mesh.triangles, 1)
    assert (
        outside(capsules, np.r_[mesh.vertices, trimesh.sample.sample_surface(mesh, 5000, seed=1)[0]]).max()
        < 0
    )
    assert max(capsule.radius for capsule in capsules) < 0.04  # a bar's corners are 0.028 from its axis


@pytest.mark.parametrize(
    ("old", "new", "keys", "complaint"),
    [
        ("", "", {"tip": "tol"}, r"tip: unknown link 'tol' \(did you mean 'tool'"),
        ("", "", {"tip": "l3"}, "3 moving joints from 'world' to the tip 'l3'"),
        ("", "", {"tip": "finger"}, "'slide' is a prismatic joint.*make 'tool' the tip"),
        ("", "", {"base": "finger"}, "does not hang from the base 'finger'"),
        ('"stand" type="fixed"', '"stand" type="planar"', {}, "planar joint.*make 'l0' the base"),
        ("<axis", '<mimic joint="j2"/><axis', {}, "'j1' is a mimic joint"),
        ("<box", '<mesh filename="package://gone/a.stl"', {}, "mesh package://gone/a.stl is missing"),
        ("<box", '<mesh filename="arm.urdf"', {}, "mesh .*arm.urdf cannot be read"),
        ("0.12 0.12 0.08", "120 120 80", {}, "'l0' is 60 m long"),
        ("0 0 0.35", "0 0.35", {}, "must hold 3 numbers"),
        ("</robot>", "", {}, "is not XML"),
    ],
)
def test_a_fault_in_the_file_is_named(tmp_path, old, new, keys, complaint):
    with pytest.raises(InputError, match=f"arm.urdf: .*{complaint}"):
        load(tmp_path, arm_urdf().replace(old, new, 1), **keys)
