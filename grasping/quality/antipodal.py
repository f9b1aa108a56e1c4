"""How good a pair of contacts is: a product of terms from 0 to 1, one for each way in which grasps fail."""

import numpy as np

from ..contacts.observed import BANDS, Contacts, on_pad
from ..jaws import Jaws
from .terms import LEVER, fading, falling

FEWEST_POINTS = 4
HOPELESS = 0.02
FRICTION = 0.55  # the steepest slope that a finger is trusted to hold
SHALLOW = 0.005  # m of the object behind the finger tips, at which a grasp is worth 63%
NEAR_SEEN, NEAR_UNSEEN = 0.0025, 0.002  # m beside a finger, over which each kind of obstacle ceases to matter
MOST_INSET, MOST_BARE = 0.025, 0.015  # m behind the contact, beyond which slopes and bareness grow no more
TIP_GRIP = 0.009  # m of depth, under which an object that widens can slide off the tips
OUTGROWN, SHORT_PATCH = 0.008, 0.006  # m wider beside the pad, and m of contact along it: a mere pinch

# Each of these halves the quality.
ESCAPE, SKEW = 0.3, 0.4  # slopes
OFF_CENTRE = 0.04  # m by which one finger arrives before the other
BARE = 0.012  # m between the pad and the object, on average
HIDDEN = 0.02  # m of shadow that a finger closes through


def quality(
    poses: np.ndarray, contacts: Contacts, centres: np.ndarray, up: np.ndarray, jaws: Jaws
) -> np.ndarray:
    """`centres` holds the centre of mass of each object. A grasp that cannot hold gets 0."""
    product = np.prod(quality_terms(poses, contacts, centres, up, jaws), axis=0)
    return np.where(product > HOPELESS, product, 0)


def quality_terms(
    poses: np.ndarray, contacts: Contacts, centres: np.ndarray, up: np.ndarray, jaws: Jaws
) -> list[np.ndarray]:
    depth = -contacts.patch_low[..., 1]
    return [
        contacts.enclosed >= FEWEST_POINTS,
        opposed(contacts, jaws),
        1 - fading(depth.clip(0).mean(axis=1), SHALLOW),
        _known_contacts(contacts),
        falling(lever_arms(poses, contacts, centres[contacts.owner], up), LEVER),
        contacts.share**2 * (1 - 0.5 * contacts.foreign.max(axis=1)),
        1 - fading(contacts.room[..., 0].min(axis=1), NEAR_SEEN),
        1 - 0.5 * fading(contacts.room[..., 1].min(axis=1), NEAR_UNSEEN),
        falling(contacts.reach[:, 0] - contacts.reach[:, 1], OFF_CENTRE),
        0.85 - 0.15 * (poses[:, :3, 2] @ up),
    ]


def opposed(contacts: Contacts, jaws: Jaws) -> np.ndarray:
    """Whether the two contacts face each other, judged by the outline, as a side face is seldom seen.

    Edges that converge squeeze the object out sideways (wedge). So does an object that still widens
    at the finger tips (taper). Edges that slant together only make it turn (skew).
    """
    inset = np.minimum(contacts.reach[..., None, None] - contacts.seen, MOST_INSET)
    depth, patch_length = -contacts.patch_low[..., 1], (contacts.patch_high - contacts.patch_low)[..., 1]
    thirds = on_pad(inset).min(axis=3)
    slope = (thirds[..., 0] - thirds[..., 2]) / (jaws.breadth * 2 / 3)
    wedge, skew = slope.mean(axis=1), (slope[:, 0] - slope[:, 1]) / 2
    rows = inset[..., 1:4, :].min(axis=2)
    widening = np.minimum(rows[..., :3].min(axis=2) / -BANDS[2], -rows[..., 4] / BANDS[4])
    taper = np.where(depth < TIP_GRIP, widening.clip(0, 1.5), 0).mean(axis=1)
    escape = np.hypot(wedge, taper)
    # Sparse points can hide those slopes, but not that the object outgrows the pad's patch on both sides.
    growth = -inset.min(axis=(2, 3))
    pinch = (growth.mean(axis=1) > OUTGROWN) & (patch_length.min(axis=1) < SHORT_PATCH)
    bare = thirds.clip(0, MOST_BARE).mean(axis=(1, 2))
    holds = (escape < FRICTION) & ~pinch
    return holds * falling(escape, ESCAPE) * falling(skew, SKEW) * falling(bare, BARE)


def _known_contacts(contacts: Contacts) -> np.ndarray:
    """A finger that closes through a shadow may meet something else than what was seen."""
    hidden = on_pad(contacts.possible).max(axis=(2, 3)) - contacts.reach
    return falling(hidden.max(axis=1), HIDDEN)


def lever_arms(poses: np.ndarray, contacts: Contacts, centres: np.ndarray, up: np.ndarray) -> np.ndarray:
    """The level distance from the contacts to the centre of mass, by which the weight twists an object."""
    x, z = ((contacts.patch_low + contacts.patch_high).mean(axis=1) / 2).T
    lever = centres - poses[:, :3, 3] - x[:, None] * poses[:, :3, 0] - z[:, None] * poses[:, :3, 2]
    return np.linalg.norm(np.cross(lever, up), axis=1)
