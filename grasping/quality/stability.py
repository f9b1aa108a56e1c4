"""How well fingers that have closed on a whole surface would hold it."""

import numpy as np

from ...config.hand import HandSpec
from ...robots.hands import fingers_of
from ..contacts.touch import touch
from ..shape.solid import Samples
from .terms import fading, falling

SHARES = {2: np.array([0.5, 0.5]), 3: np.array([0.3, 0.3, 0.4])}  # of the grip, for each finger
HOPELESS = 0.03
SKEW, WEDGE, TAPER = 0.45, 0.35, 0.2  # the sine of each kind of slant that halves a hold
EARLY = 0.03  # m by which one finger arrives before another, which halves it too
SHALLOW = 0.008  # m of bite at which a hold is worth 63%
TIGHT = 0.004  # m between an open finger and the surface, over which being close ceases to matter


def hold(
    surface: Samples,
    hand: HandSpec,
    poses: np.ndarray,
    radii: np.ndarray,
    spreads: np.ndarray,
    hopeless: float = HOPELESS,
) -> np.ndarray:
    """From 0 to 1 for each grasp, given as to `touch`: a product with a term for each way to lose an object.

    Contacts that slant together make it turn (skew). Contacts that converge squeeze it out sideways
    (wedge), or past the finger tips (taper). A finger that arrives early pushes it over.
    """
    touches, shares = touch(surface, hand, poses, radii, spreads), SHARES[radii.shape[1]]
    sideways = np.cross((0, 0, 1), fingers_of(hand, radii.shape[1]).headings(spreads))
    slants = np.einsum("nfk,nfk->nf", touches.normals, sideways)
    wedge = np.linalg.norm(np.einsum("f,nf,nfk->nk", shares, slants, sideways), axis=1)
    taper = (-touches.normals[..., 2] @ shares).clip(0)
    travel = radii - touches.radii
    terms = [
        touches.met.all(axis=1),
        falling(np.abs(slants).mean(axis=1), SKEW),
        falling(wedge, WEDGE),
        falling(taper, TAPER),
        1 - fading(touches.bite.min(axis=1), SHALLOW),
        1 - 0.5 * fading(travel.min(axis=1).clip(0), TIGHT),
        falling(np.ptp(travel, axis=1), EARLY),
    ]
    product = np.prod(terms, axis=0)
    return np.where(product > hopeless, product, 0)
