"""The quickest way along a path within the arm's limits, by toppra (Pham and Pham, 2018)."""

from collections.abc import Sequence

import numpy as np
import toppra
from scipy.spatial.transform import Rotation

from ..devices import Trajectory
from ..robot import Robot

SAMPLE_SECONDS = 0.008
TOOL_ACCELERATION = 6.0  # m/s² along the path, at full speed: more would shake objects loose
STILL = 1e-6  # rad


def timed(
    robot: Robot, pieces: Sequence[np.ndarray], tool_speed: float | None = None, share: float = 1.0
) -> Trajectory:
    """Follow smooth `pieces` of path, coming to rest after each.

    `tool_speed` (m/s) and every other limit are scaled down by `share`, and by the cell's own speed.
    """
    spec = robot.spec
    share *= spec.speed
    fastest = min(tool_speed or np.inf, spec.limits.tool_speed)
    # The distance that the finger tips travel is limited as if it were one more joint.
    velocity = share * np.array([*(joint.velocity for joint in spec.arm.model.joints), fastest])
    acceleration = share * np.array([*(j.acceleration for j in spec.arm.model.joints), TOOL_ACCELERATION])
    times, joints = [np.zeros(1)], [pieces[0][:1]]
    for piece in pieces:
        piece = piece[np.append(True, _steps(piece) > STILL)]
        if len(piece) > 1:
            travel = np.append(0, _steps(robot.kinematics.forward(piece)[:, :3, 3]).cumsum())
            seconds, samples = _quickest(np.column_stack([piece, travel]), velocity, acceleration)
            times.append(times[-1][-1] + seconds[1:])
            joints.append(samples[1:, :-1])
    if len(times) == 1:
        return Trajectory(np.array([0, SAMPLE_SECONDS]), pieces[0][[0, 0]])
    return Trajectory(np.concatenate(times), np.concatenate(joints))


def turning_slowly(robot: Robot, trajectory: Trajectory, rate: float) -> Trajectory:
    """Slowed down evenly, if need be, until the hand turns at no more than `rate` rad/s."""
    turns = Rotation.from_matrix(robot.kinematics.forward(trajectory.joints)[:, :3, :3])
    fastest = ((turns[1:] * turns[:-1].inv()).magnitude() / np.diff(trajectory.times)).max()
    return Trajectory(trajectory.times * max(1, fastest / rate), trajectory.joints)


def _quickest(
    path: np.ndarray, velocity: np.ndarray, acceleration: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    along = np.append(0, _steps(path).cumsum())
    spline = toppra.SplineInterpolator(along / along[-1], path)
    # toppra's tolerances are absolute, so time is counted in units of about the move's own duration.
    spans = abs(np.diff(path, axis=0)).sum(axis=0)
    unit = max((spans / velocity).max(), np.sqrt(spans / acceleration).max())
    # Closer together at the ends, where the speed changes most.
    grid = (1 - np.cos(np.linspace(0, np.pi, int(np.clip(len(path) // 2, 24, 80))))) / 2
    shape = toppra.SplineInterpolator(along / along[-1], (path - path[0]) / along[-1])
    speeds = _speeds(shape, grid, velocity * unit / along[-1], acceleration * unit**2 / along[-1])
    motion = toppra.ParametrizeConstAccel(spline, grid, speeds / unit)
    times, step = np.linspace(0, motion.duration, int(motion.duration / SAMPLE_SECONDS) + 3, retstep=True)
    samples = motion(times)
    # toppra holds the limits at its grid only. Slowing down evenly removes any excess in between.
    too_fast = (abs(np.diff(samples, axis=0)) / step / velocity).max()
    too_sudden = (abs(np.diff(samples, 2, axis=0)) / step**2 / acceleration).max()
    return times * max(1, too_fast, np.sqrt(too_sudden)), samples


def _speeds(
    path: toppra.SplineInterpolator, grid: np.ndarray, velocity: np.ndarray, acceleration: np.ndarray
) -> np.ndarray:
    """Along the path, at each point of the grid. If the solver finds none: evenly up, and evenly down."""
    limits = [
        toppra.constraint.JointVelocityConstraint(velocity),
        toppra.constraint.JointAccelerationConstraint(acceleration),
    ]
    _, speeds, _ = toppra.algorithm.TOPPRA(limits, path, gridpoints=grid).compute_parameterization(0, 0)
    if speeds is not None and np.isfinite(speeds).all() and (speeds[1:-1] > 0).all():
        return speeds
    return np.sqrt(2 * np.minimum(grid, 1 - grid))


def _steps(points: np.ndarray) -> np.ndarray:
    return np.linalg.norm(np.diff(points, axis=0), axis=1)
