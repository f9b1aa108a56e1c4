"""Next best view: where the arm must be for a camera to see what none has yet."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

import numpy as np

from ...common.poses import inverse, transform
from ...perception.blind_spots import BlindSpots
from ...perception.depth import Intrinsics
from ..arms.body import Body
from ..collision.obstacles import fixture_boxes
from ..robot import Robot
from .sight import behind

SWINGS = (0.0, 0.3, -0.3, 0.7, -0.7, 1.2, -1.2, 1.8, -1.8)  # rad of the first joint, from the vantage
SHIFTS = (0.25, 0.5, 0.75, 1.0, 1.3)  # shares of the way that brings a wrist camera's axis onto a patch
DIPS = (0.0, 0.15)  # m below the vantage, where the arm reaches further
PATCHES = 2  # that are aimed at
BORDER = 0.06  # of an image's sides, where a stereo camera gives no depth
NEW_PLACE = 0.04  # m from where it has looked before, for a wrist camera to see anything new
AS_GOOD = 0.9  # of the most that any posture reveals


def lookouts(
    robot: Robot,
    body: Body,
    joints: np.ndarray,
    unseen: BlindSpots,
    lenses: Mapping[str, Intrinsics],
    visited: Sequence[np.ndarray] = (),
) -> list[np.ndarray]:
    """Postures that reveal some of what is unseen: the nearest of those that reveal all, or most, first."""
    postures = [joints, *_postures(robot, unseen)]
    left = [
        unseen.without(in_sight(robot, body, each, unseen.points, lenses, visited, BORDER))
        for each in postures
    ]
    gains = np.array([unseen.gain(each) for each in left])
    efforts = [abs(each - joints).max() for each in postures]
    order = np.lexsort((efforts, -np.minimum(gains, AS_GOOD * gains.max()), [bool(each) for each in left]))
    return [postures[index] for index in order if gains[index] > 0]


def in_sight(
    robot: Robot,
    body: Body,
    joints: np.ndarray,
    points: np.ndarray,
    lenses: Mapping[str, Intrinsics],
    visited: Sequence[np.ndarray] = (),
    wrist_border: float = 0.0,
) -> np.ndarray:
    """For each point, whether it is in a camera's frame, with neither the robot nor a fixture in the way."""
    seen = np.zeros(len(points), bool)
    solids = body.boxes(joints), fixture_boxes(robot.spec.fixtures.values())
    for name, lens in lenses.items():
        camera = robot.spec.cameras[name]
        T_world_camera, border = camera.pose.matrix, 0.0
        if camera.mount == "wrist":
            T_world_camera, border = robot.kinematics.frames(joints)[-1] @ T_world_camera, wrist_border
            if any(np.linalg.norm(T_world_camera[:3, 3] - eye) < NEW_PLACE for eye in visited):
                continue
        u, v, visible = lens.pixels(transform(inverse(T_world_camera), points))
        visible &= np.maximum(abs(u / lens.width - 0.5), abs(v / lens.height - 0.5)) <= 0.5 - border
        for boxes in solids:
            visible[visible] = ~behind(boxes, T_world_camera[:3, 3], points[visible])
        seen |= visible
    return seen


def _postures(robot: Robot, unseen: BlindSpots) -> Iterator[np.ndarray]:
    """The vantage swung about the base; and with a wrist camera, moved and turned towards each patch."""
    spec, kinematics = robot.spec, robot.kinematics
    for vantage in robot.postures(spec.vantage, kinematics.ready)[:1]:
        candidates: list[np.ndarray | None] = [vantage + swing * np.eye(len(vantage))[0] for swing in SWINGS]
        for camera in spec.cameras.values():
            if camera.mount == "wrist":
                T_world_camera = kinematics.frames(vantage)[-1] @ camera.pose.matrix
                poses = _aimed(kinematics.forward(vantage), T_world_camera, unseen)
                candidates += [kinematics.solve(T, vantage) for T in poses]
        for joints in (each for each in candidates if each is not None):
            if kinematics.allows(joints) and spec.workspace.contains(kinematics.forward(joints)[:3, 3]):
                yield joints


def _aimed(T_world_grasp: np.ndarray, T_world_camera: np.ndarray, unseen: BlindSpots) -> Iterator[np.ndarray]:
    from scipy.spatial.transform import Rotation

    eye, axis = T_world_camera[:3, 3], T_world_camera[:3, 2]
    for patch, share in product(unseen.patches()[:PATCHES], SHIFTS):
        towards = patch.mean(axis=0) - eye
        for dip in DIPS:
            T = T_world_grasp.copy()
            T[:3, 3] += share * (towards - (towards @ axis) * axis) - (0, 0, dip)
            yield T
        turn = Rotation.from_rotvec(share * Rotation.align_vectors(towards, axis)[0].as_rotvec()).as_matrix()
        T = T_world_grasp.copy()
        T[:3, :3], T[:3, 3] = turn @ T[:3, :3], eye + turn @ (T[:3, 3] - eye)
        yield T
