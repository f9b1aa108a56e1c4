"""Carry an object no faster than the hand bears."""

import numpy as np

from ..carried import Carried
from ..devices import Trajectory
from ..hands.suction import SuctionSpec
from ..robot import Robot

DENSITY = 600  # kg/m³ that is expected of the box around an object
FRICTION = 0.5  # that is expected of the lip
GRAVITY = np.array([0, 0, -9.81])  # m/s²
SLOWDOWNS = 1.15 ** np.arange(9)  # up to three times as long, which leaves a ninth of the acceleration
MARGIN = 0.6  # of what the weight leaves of the seal's strength, that a move may use
LEAST_SPARE = 0.1  # of that strength: what hangs on the cup cannot be as heavy as it may look
STEP = 0.02  # s
LIGHT = 0.5  # kg that fingers carry at the arm's full pace
TWIST = 0.004  # N·m for each newton of grip: less than the weight at the far end of a load that pivots
SLOWEST = 2.0  # times as long, for a load between fingers


def bearable(robot: Robot, trajectory: Trajectory, carried: Carried | None) -> Trajectory:
    """Slowed down evenly, as far as a cup's seal needs it, or a heavy load between fingers."""
    cup = robot.hand.spec
    if carried is None or trajectory.duration < 3 * STEP:
        return trajectory
    if not isinstance(cup, SuctionSpec):
        return Trajectory(
            trajectory.times * np.clip((carried.mass or 0) / LIGHT, 1, SLOWEST), trajectory.joints
        )
    mass, centre = DENSITY * 8 * carried.box.halves[0].prod(), carried.box.poses[0, :, 3]
    poses = robot.kinematics.forward(trajectory.at(np.arange(0, trajectory.duration, STEP)).T)
    acceleration = np.diff((poses @ centre)[:, :3], 2, axis=0) / STEP**2
    weights = mass * (GRAVITY - np.append(1 / SLOWDOWNS**2, 0)[:, None, None] * acceleration)
    forces = np.einsum("snj,njk->snk", weights, poses[1:-1, :3, :3])
    *moving, still = _strain(cup, forces, centre[:3])
    enough = (moving - still <= MARGIN * np.maximum(1 - still, LEAST_SPARE)).all(axis=1)
    slowdown = SLOWDOWNS[enough.argmax() if enough.any() else -1]
    return Trajectory(trajectory.times * slowdown, trajectory.joints)


def may_pivot(robot: Robot, carried: Carried) -> bool:
    """Whether its weight could turn it between the fingers. No camera shows where its mass lies."""
    if carried.mass is None or robot.hand.suction:
        return False
    lever = np.linalg.norm(carried.box.corners(), axis=-1).max()
    return bool(carried.mass * -GRAVITY[2] * lever > TWIST * robot.hand.spec.force)


def _strain(cup: SuctionSpec, forces: np.ndarray, centre: np.ndarray) -> np.ndarray:
    """The share of the cup's force that is taken up: (pull + the greater of moment / r and shear / μ) / V."""
    peeling = np.linalg.norm(np.cross(centre, forces)[..., :2], axis=-1) / cup.radius
    sliding = np.linalg.norm(forces[..., :2], axis=-1) / FRICTION
    return np.asarray((forces[..., 2] + np.maximum(peeling, sliding)) / cup.force)
