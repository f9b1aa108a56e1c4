"""The shipped UR arms against points of Universal Robots' own meshes."""

import numpy as np
import pytest

from grasptree.config.arm import load_arm
from grasptree.robots.arms.kinematics import Kinematics

# A link, and mm in its frame: the rims of lids, the collars of tubes, the necks of joints, the tool's socket.
LARGE_JOINTS = [
    (0, -8.5, 94.7, 0),
    (1, -0.1, 85.5, 76.2),
    (2, 21.6, 58, 175),
    (4, 44.9, -17.6, -1.6),
    (5, -45, 18.6, -0.2),
    (6, -1.7, -51.6, -38),
]
OUTERMOST = {
    "ur5e": [
        (0, 0, 75.5, 0),
        (1, 9.2, 70.4, 55),
        (1, 58, 0.3, 25.3),
        (2, 56.5, 0, 208.7),
        (2, 327.6, 10.1, 96.3),
        (3, 341.3, 45.7, 25.8),
        (3, 425.3, 13.4, 1),
        (4, -37.5, -36.7, -0.6),
        (5, 37.5, 29.8, -1.8),
        (6, -1.9, -43.5, -32),
    ],
    "ur3e": [
        (0, 51.8, -37.8, 0),
        (1, 44.9, -1.3, 19),
        (2, 224.5, 45, 119.9),
        (3, 231.3, 17.1, 29.6),
        (4, -31.5, -10.9, -1.6),
        (5, 31.5, 10.7, 0),
        (6, 1.9, 31.6, -1),
    ],
    "ur10e": [*LARGE_JOINTS, (3, 570.7, -29.9, 12.6)],
    "ur16e": [*LARGE_JOINTS, (3, 20.6, -42.6, -0.4)],
}


def outside(arm, frames, point):
    """Metres from the nearest capsule; negative inside one."""
    gaps = []
    for capsule in arm.capsules:
        start, end = (frames[capsule.link] @ [*at, 1] for at in (capsule.start, capsule.end))
        share = np.clip((point - start) @ (end - start) / max((end - start) @ (end - start), 1e-12), 0, 1)
        gaps.append(np.linalg.norm(point - start - share * (end - start)) - capsule.radius)
    return min(gaps)


@pytest.mark.parametrize("name", OUTERMOST)
def test_the_capsules_enclose_the_makers_meshes_in_any_posture(name):
    arm = load_arm(name)
    for frames in Kinematics(arm, np.eye(4)).frames(np.random.default_rng(0).uniform(-2, 2, (5, 6))):
        for link, *millimetres in OUTERMOST[name]:
            assert outside(arm, frames, frames[link] @ [*np.divide(millimetres, 1000), 1]) < 0
