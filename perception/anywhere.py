"""A scene from a capture of which nothing is known: a table, a shelf or a basket."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from .area import Area
from .basket import Basket
from .cloud import Cloud
from .containers.detection import find_basket
from .geometry.planes import subsample
from .scene import Scene
from .segment import look_and_segment
from .supports.support import is_shelf

SHALLOWEST_SHELF = 0.5  # of the narrower side of its opening


def perceive(
    cloud: Cloud,
    area: Area | None = None,
    *,
    basket_size: Sequence[float] | None = None,
    mask: np.ndarray | None = None,
    background: Cloud | None = None,
) -> Scene:
    """Look for a basket, of the inside `basket_size` if that is known, and `segment` the cloud."""
    return look_and_segment(partial(_basket, cloud, area, basket_size), cloud, area, mask, background)


def _basket(cloud: Cloud, area: Area | None, size: Sequence[float] | None) -> Basket | None:
    """A shelf's compartment looks like a basket on its side."""
    basket = find_basket(cloud, area, size)
    if basket is None or size is not None or not cloud.views:
        return basket
    if basket.size[2] < SHALLOWEST_SHELF * basket.size[1]:
        return basket
    sample = subsample(cloud.points, 12_000)
    return None if is_shelf(sample if area is None else sample[area.contains(sample)], cloud) else basket
