"""Merge patches into objects in rounds, surest first, so that doubtful pairs are judged as wholes."""

from collections.abc import Callable

import numpy as np

from .chords import gaps
from .evidence import Evidence
from .features import describe_pairs
from .regions import SPECK, Regions, add_borders, measure_borders

# In each round: the probability that merges two regions, the gap across which they are compared (m), and
# whether like colours go first. Else two flush boxes would grow together before either was seen as a whole.
ROUNDS = (
    (0.97, 0, True),
    (0.95, 0, True),
    (0.9, 0, True),
    (0.85, 0.02, True),
    (0.75, 0.04, False),
    (0.6, 0.08, False),
    (0.5, 0.15, False),
    (0.4, 0.15, False),
)
_OTHER_COLOR = 0.25  # more contrast than with its likest neighbour, at which a region waits

Judge = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]


def merge(patches: np.ndarray, evidence: Evidence, judge: Judge) -> np.ndarray:
    """A label from 0 up for each point, given its patch's.

    ``judge(features, pairs, labels)`` gives the probability that each pair of regions is one object.
    """
    labels, regions = patches, Regions(patches, evidence)
    touching, borders = measure_borders(patches, regions)
    judged = None
    for sure, gap, by_color in ROUNDS:
        if judged != (regions, gap):
            pairs, rows = candidates(regions, touching, borders, gap)
            odds = judge(describe_pairs(regions, pairs, rows), pairs, labels) if len(pairs) else np.zeros(0)
            judged = regions, gap
        chosen = odds > sure
        if by_color:
            chosen &= _likest(regions, pairs, odds > 0.5)
        if chosen.any():
            new = _join(len(regions), pairs[chosen], odds[chosen])
            labels, (touching, borders) = new[labels], add_borders(new[touching], borders)
            regions = Regions(labels, evidence)
    return labels


def candidates(
    regions: Regions, touching: np.ndarray, borders: np.ndarray, gap: float
) -> tuple[np.ndarray, np.ndarray]:
    """The pairs that touch or are within `gap`, the smaller region first, and their borders."""
    pairs = touching
    if gap:
        some, reach = np.flatnonzero(regions.sizes >= SPECK), regions.reach
        distances = np.sqrt(sum((axis - axis[:, None]) ** 2 for axis in regions.centre[some].T))
        close = some[np.argwhere(np.triu(distances < reach[some, None] + reach[some] + gap, 1))]
        widest = np.minimum(gap, 2 * reach[close].max(axis=1))  # two crumbs far apart make no object
        close = close[gaps(regions.points, regions.starts, np.ascontiguousarray(close)) < widest]
        rows = np.vstack([borders, np.zeros((len(close), borders.shape[1]))])
        pairs, borders = add_borders(np.vstack([touching, close]), rows)
    swapped = regions.sizes[pairs[:, 0]] > regions.sizes[pairs[:, 1]]
    return np.ascontiguousarray(np.where(swapped[:, None], pairs[:, ::-1], pairs)), borders


def _likest(regions: Regions, pairs: np.ndarray, likely: np.ndarray) -> np.ndarray:
    """Whether neither of a pair has a `likely` partner that is much nearer to it in colour."""
    contrast = np.linalg.norm(regions.color[pairs[:, 0]] - regions.color[pairs[:, 1]], axis=1)
    least = np.full(len(regions), np.inf)
    np.minimum.at(least, pairs[likely], contrast[likely, None])
    return contrast < least[pairs].min(axis=1) + _OTHER_COLOR


def _join(count: int, pairs: np.ndarray, odds: np.ndarray) -> np.ndarray:
    """The new label of each region. A smaller one joins only its likeliest host, and so bridges no two."""
    hosts = np.arange(count)
    guests, chosen = pairs[np.argsort(odds)].T
    hosts[guests] = chosen
    while (hosts[hosts] != hosts).any():
        hosts = hosts[hosts]
    return np.unique(hosts, return_inverse=True)[1]
