"""How good a cup's pose is: a product of terms from 0 to 1, one for each way in which suction fails."""

import numpy as np

from ...common.odds import logistic
from ...perception.scene import SPACING
from ...robots.hands.suction import SuctionSpec
from ..quality.terms import fading, falling
from .lip import LIP
from .stem import Room
from .survey import Seat

NEAR_EDGE = 0.004  # m of surface past the lip, at which a seal is worth 63%
NEAR_SEEN = 0.003  # m beside the stem, over which an obstacle ceases to matter
BULGE = 0.35  # of the radius, by which a dome or a hollow may leave the lip's plane
WARP_DOUBT = 0.0003  # m by which even a camera without noise leaves the warp in doubt

# Each of these halves the quality.
BUMPS = 0.25  # of the lip's travel, more than the camera's noise explains
FOREIGN = 0.08  # of the surface under the cup that is another object's
LOAD = 1.0
LEVER = 0.07  # m
COVERED = 0.1


def seal_terms(seat: Seat, cup: SuctionSpec) -> dict[str, np.ndarray]:
    """Each under the rejection reason of a pose for which it is the least."""
    lip, noise = seat.lip, seat.noise
    warp = np.maximum(lip.warp - noise, lip.wide_warp - noise / 2)
    rough = np.sqrt(np.maximum(lip.bumps[:, 1 : LIP + 1].max(axis=1) ** 2 - noise**2, 0))
    return {
        "over an edge": 1 - fading((lip.margins.min(axis=1) + SPACING / 2).clip(0.0001), NEAR_EDGE),
        "over a hole": lip.seen[:, : LIP + 1].mean(axis=2).min(axis=1) ** 3,
        "too curved": below(warp, cup.lip_travel, WARP_DOUBT + noise / 3)
        * below(np.abs(lip.bulge), BULGE * cup.radius, 0.001),
        "too rough": falling(rough, BUMPS * cup.lip_travel) ** 2,
        "across two objects": falling(lip.foreign, FOREIGN) ** 2,
    }


def lift_quality(seat: Seat) -> np.ndarray:
    """The mass is a guess, and so is what lies on top: neither makes a pose hopeless."""
    bears = falling(seat.load.total, LOAD) ** 0.5 * falling(seat.load.lever, LEVER)
    return bears * (0.3 + 0.7 * falling(seat.burden.share, COVERED))


def approach_term(poses: np.ndarray, room: Room, up: np.ndarray) -> np.ndarray:
    """Best from straight above, through space that was seen to be free."""
    free = 1 - 0.7 * fading(room.beside.min(axis=1).clip(0), NEAR_SEEN)
    return free * (1 - room.shadowed / 2) * (0.75 - 0.25 * (poses[:, :3, 2] @ up))


def product(terms: dict[str, np.ndarray]) -> np.ndarray:
    return np.prod(list(terms.values()), axis=0)


def below(value: np.ndarray, limit: float, doubt: np.ndarray | float) -> np.ndarray:
    """The chance that a noisy value is truly under a limit."""
    return logistic((limit - value) / doubt)
