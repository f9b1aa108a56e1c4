"""Tell the crumbs that a sensor leaves at edges and holes from small parts."""

import numpy as np

from .chords import surroundings
from .features import describe_crumbs
from .model import Network
from .regions import Regions

_RING = 11  # pixels around a region, in which an edge or a hole could have caused it
_TRACE = 0.03  # of that ring, from which one counts
_TINY = 100  # points
# The probability from which a region is an object's. A tiny part behind an edge shows again once its
# neighbour is gone, so little is lost by leaving it.
_USUALLY, _BEHIND_AN_EDGE = 0.7, 0.97


def find_crumbs(regions: Regions, network: Network) -> np.ndarray:
    """The labels of the regions that are no object's. With neither an edge nor a hole near, none is."""
    small, features = describe_crumbs(regions)
    nearer, _, missing, _ = regions.mean(surroundings(regions, _RING))[small].T
    needed = np.where((regions.sizes[small] < _TINY) & (nearer > _TRACE), _BEHIND_AN_EDGE, _USUALLY)
    return small[(nearer + missing > _TRACE) & (network(features) < needed)]
