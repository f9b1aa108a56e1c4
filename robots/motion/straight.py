"""Joint paths along which the hand moves in a straight line."""

import numpy as np
from scipy.spatial.transform import Rotation

from ..arms.kinematics import Kinematics
from .results import Unreachable

STEP = 0.005  # m between the poses that are solved
TURN_STEP = 0.03  # rad
FLIP = 0.15  # rad of one joint within a step: the arm is passing through a singularity


def straight(kinematics: Kinematics, start: np.ndarray, T_world_goal: np.ndarray) -> np.ndarray:
    """Joint positions from `start` to a pose, with the hand turning evenly on the way, in one posture."""
    T_world_start = kinematics.forward(start)
    shift = T_world_goal[:3, 3] - T_world_start[:3, 3]
    turn = Rotation.from_matrix(T_world_goal[:3, :3] @ T_world_start[:3, :3].T).as_rotvec()
    steps = int(np.ceil(max(np.linalg.norm(shift) / STEP, np.linalg.norm(turn) / TURN_STEP, 1)))
    shares = np.linspace(0, 1, steps + 1)[1:, None]
    poses = np.tile(T_world_start, (steps, 1, 1))
    poses[:, :3, :3] = Rotation.from_rotvec(shares * turn).as_matrix() @ T_world_start[:3, :3]
    poses[:, :3, 3] += shares * shift
    path = [start]
    for T in poses:
        joints = kinematics.solve(T, path[-1])
        if joints is None:
            raise Unreachable("would leave the arm's reach, or a joint's range")
        if abs(joints - path[-1]).max() > FLIP:
            raise Unreachable("would flip the arm's posture")
        path.append(joints)
    return np.array(path)


def turning(
    T_world_start: np.ndarray, T_world_target: np.ndarray, by: np.ndarray, rpy: np.ndarray, own_axes: bool
) -> np.ndarray:
    """Poses on a line to a target that is shifted `by` and turned, about its own axes or the world's.

    Each angle grows evenly, so that more than half a turn does not go the short way round.
    """
    R_start, R_target = T_world_start[:3, :3], T_world_target[:3, :3]
    shares = np.linspace(0, 1, int(abs(rpy).sum() / TURN_STEP) + 2)[1:, None]
    towards = Rotation.from_matrix(R_target @ R_start.T).as_rotvec()
    bases = Rotation.from_rotvec(shares * towards).as_matrix() @ R_start
    turns = Rotation.from_euler("xyz", shares * rpy).as_matrix()
    goal = T_world_target[:3, 3] + (R_target @ by if own_axes else by)
    poses = np.tile(T_world_start, (len(shares), 1, 1))
    poses[:, :3, :3] = bases @ turns if own_axes else turns @ bases
    poses[:, :3, 3] += shares * (goal - T_world_start[:3, 3])
    return poses


def shifted(T_world_grasp: np.ndarray, shift: np.ndarray | tuple[float, ...]) -> np.ndarray:
    """A pose moved by a vector in the world frame."""
    T = T_world_grasp.copy()
    T[:3, 3] += shift
    return T
