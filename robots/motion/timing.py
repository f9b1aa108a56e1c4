"""The quickest way along a path within the arm's limits, by TOPP-RA (Pham and Pham, 2018).

The authors' library, toppra, has no wheels for Arm processors. The tests compare the two.
"""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import CubicSpline, PPoly
from scipy.spatial.transform import Rotation

from ..devices import Trajectory
from ..robot import Robot

SAMPLE_SECONDS = 0.008
TOOL_ACCELERATION = 6.0  # m/s² along the path, at full speed: more would shake objects loose
STILL = 1e-6  # rad
MARGIN = 1e-8  # of a squared speed of about 1, against rounding
NEGLIGIBLE = 1e-10  # a smaller factor is the rounding error of a joint that stands still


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
    spline = CubicSpline(along / along[-1], path)
    # Time is counted in units of about the move's own duration, so that one margin suits every move.
    spans = abs(np.diff(path, axis=0)).sum(axis=0)
    unit = max((spans / velocity).max(), np.sqrt(spans / acceleration).max())
    # Closer together at the ends, where the speed changes most.
    grid = (1 - np.cos(np.linspace(0, np.pi, int(np.clip(len(path) // 2, 24, 80))))) / 2
    shape = CubicSpline(along / along[-1], (path - path[0]) / along[-1])
    speeds = _speeds(shape, grid, velocity * unit / along[-1], acceleration * unit**2 / along[-1])
    progress = _progress(grid, speeds / unit)
    duration = progress.x[-1]
    times, step = np.linspace(0, duration, int(duration / SAMPLE_SECONDS) + 3, retstep=True)
    samples = spline(progress(times))
    # The limits hold at the grid only. Slowing down evenly removes any excess in between.
    too_fast = (abs(np.diff(samples, axis=0)) / step / velocity).max()
    too_sudden = (abs(np.diff(samples, 2, axis=0)) / step**2 / acceleration).max()
    return times * max(1, too_fast, np.sqrt(too_sudden)), samples


def _speeds(
    path: CubicSpline, grid: np.ndarray, velocity: np.ndarray, acceleration: np.ndarray
) -> np.ndarray:
    """ds/dt at each point s of the grid. If that would stall on the way: evenly up, and evenly down.

    With x and y the squared speeds at the start and end of a step, a joint accelerates by
    q′ (y − x) / 2Δs + q″ x at the start, and likewise at the end. So each limit is |a x + b y| ≤ 1.
    """
    slope, bend, twice = path(grid, 1), path(grid, 2), 2 * np.diff(grid)[:, None]
    a = np.hstack([bend[:-1] - slope[:-1] / twice, -slope[1:] / twice]) / np.tile(acceleration, 2)
    b = np.hstack([slope[:-1] / twice, bend[1:] + slope[1:] / twice]) / np.tile(acceleration, 2)
    a, b = np.where(b < 0, -a, a), abs(b)
    # The highest x within the velocities, for which some y ≥ 0 suits every pair of limits.
    crossed = a[:, :, None] * b[:, None] - b[:, :, None] * a[:, None]
    highest = np.minimum(
        _highest((slope[:-1] / velocity) ** 2, 1, axis=1),
        np.minimum(_highest(a, 1, axis=1), _highest(crossed, b[:, :, None] + b[:, None], axis=(1, 2))),
    )
    stoppable, squared = np.zeros(len(grid)), np.zeros(len(grid))
    for i in reversed(range(len(a))):
        stoppable[i] = min(highest[i], _highest(-a[i], 1 + b[i] * stoppable[i + 1]))
    for i in range(len(a)):
        squared[i + 1] = np.clip(_highest(b[i], 1 - a[i] * squared[i]) - MARGIN, 0, stoppable[i + 1])
    return np.sqrt(squared if (squared[1:-1] > 0).all() else 2 * np.minimum(grid, 1 - grid))


def _highest(factors: np.ndarray, bounds: np.ndarray | float, axis: int | tuple[int, int] = 0) -> np.ndarray:
    """The highest x with factor · x ≤ bound for all of them."""
    return np.divide(bounds, factors, out=np.full(factors.shape, np.inf), where=factors > NEGLIGIBLE).min(
        axis
    )


def _progress(grid: np.ndarray, speeds: np.ndarray) -> PPoly:
    """s(t), with a constant acceleration in each step of the grid."""
    seconds = 2 * np.diff(grid) / (speeds[:-1] + speeds[1:])
    return PPoly([np.diff(speeds) / seconds / 2, speeds[:-1], grid[:-1]], np.append(0, seconds.cumsum()))


def _steps(points: np.ndarray) -> np.ndarray:
    return np.linalg.norm(np.diff(points, axis=0), axis=1)
