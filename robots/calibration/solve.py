"""The camera's pose from sightings of one ball.

The camera is fixed to one thing, its mount, and the ball to another: one is the base, the other the flange.
With ``b`` the ball's place on its holder, and ``c`` its centre as the camera sees it, every sighting says

    T_mount_camera · c = T_mount_holder · b

and both ``T_mount_camera`` and ``b`` are found by least squares.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

from ...common.errors import GrasptreeError
from ...common.poses import pose, transform

FEWEST_SIGHTINGS = 6
LEAST_NOISE = 0.0004  # m along each axis that a sighting is taken to err by, however well they agree
LARGEST_RESIDUAL = 0.004  # m
LARGEST_DEVIATION = (0.002, np.radians(0.3))  # of the position and the turn, as one standard deviation
LOSSES = (("soft_l1", 0.005), ("cauchy", 0.002))  # robust fits in turn, each with its scale in m
NO_OUTLIER = 0.003  # m of residual under which a sighting is always kept


class Refused(GrasptreeError):
    """The sightings do not settle where the camera is."""


@dataclass(frozen=True, eq=False)
class Sighting:
    T_mount_holder: np.ndarray
    centre: np.ndarray


@dataclass(frozen=True, eq=False)
class Solution:
    T_mount_camera: np.ndarray
    ball: np.ndarray  # on its holder
    residuals: np.ndarray  # m, of each sighting that was kept
    dropped: int
    deviation: tuple[float, float]  # m and rad: one standard deviation, in the worst direction

    @property
    def residual(self) -> float:
        return float(np.sqrt(np.mean(self.residuals**2)))

    def vouch(self) -> None:
        """Raise `Refused` unless the pose can be relied on."""
        if self.residual > LARGEST_RESIDUAL or self.dropped > len(self.residuals) / 3:
            raise Refused(
                f"the sightings disagree ({self.residual * 1000:.1f} mm, with {self.dropped} left out): "
                "check that neither ball nor camera can shift, and the camera's mount and depth scale"
            )
        if not np.less(self.deviation, LARGEST_DEVIATION).all():
            raise Refused(
                "the poses are too much alike to settle the camera's pose: take more, spread the ball over "
                "the whole picture, and tilt the hand by 30° or more about two different axes"
            )


def solve(sightings: Sequence[Sighting], ball: np.ndarray) -> Solution:
    """`ball` is a guess of its place on its holder. A sighting that fits far worse than most is dropped."""
    if len(sightings) < FEWEST_SIGHTINGS:
        raise Refused(
            f"the ball was seen {len(sightings)} times, and {FEWEST_SIGHTINGS} are needed: check its "
            "diameter, that it is matt, and that the camera's pose in the file is right to 10 cm and 10°"
        )
    holders = np.array([sighting.T_mount_holder for sighting in sightings])
    centres = np.array([sighting.centre for sighting in sightings])
    places = (holders @ [*ball, 1])[:, :3]
    turn = _best_turn(places - places.mean(axis=0), centres - centres.mean(axis=0))

    def camera(x: np.ndarray) -> np.ndarray:
        return pose(Rotation.from_rotvec(x[:3]).as_matrix() @ turn, x[3:6])

    def misses(x: np.ndarray, kept: np.ndarray | slice = slice(None)) -> np.ndarray:
        return (transform(camera(x), centres) - (holders @ [*x[6:], 1])[:, :3])[kept].ravel()

    x = np.concatenate([np.zeros(3), places.mean(axis=0) - turn @ centres.mean(axis=0), ball])
    for loss, scale in LOSSES:
        x = least_squares(misses, x, loss=loss, f_scale=scale).x
    distances = np.linalg.norm(misses(x).reshape(-1, 3), axis=1)
    kept = distances < max(4 * np.median(distances), NO_OUTLIER)
    fit = least_squares(misses, x, args=(kept,))
    noise = max(np.sqrt(fit.fun @ fit.fun / max(len(fit.fun) - len(x), 1)), LEAST_NOISE)
    spread = noise**2 * np.linalg.inv(fit.jac.T @ fit.jac + 1e-12 * np.eye(len(x)))
    shift, twist = (float(np.linalg.norm(spread[part, part], 2) ** 0.5) for part in (slice(3, 6), slice(3)))
    residuals = np.linalg.norm(fit.fun.reshape(-1, 3), axis=1)
    return Solution(camera(fit.x), fit.x[6:], residuals, int((~kept).sum()), (shift, twist))


def difference(T_a: np.ndarray, T_b: np.ndarray) -> tuple[float, float]:
    """The distance (m) and the angle (rad) between two poses."""
    turn = Rotation.from_matrix(T_a[:3, :3].T @ T_b[:3, :3])
    return float(np.linalg.norm(T_a[:3, 3] - T_b[:3, 3])), float(turn.magnitude())


def _best_turn(goal: np.ndarray, start: np.ndarray) -> np.ndarray:
    """Kabsch's rotation. Unlike SciPy's it takes points in a line, which are refused later and in words."""
    u, _, vt = np.linalg.svd(goal.T @ start)
    return u @ np.diag([1, 1, np.linalg.det(u @ vt)]) @ vt
