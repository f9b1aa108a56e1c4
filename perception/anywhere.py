"""A scene from a capture of which nothing is known: a table, a shelf or a basket."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ..common.threads import thread_count, together
from .area import Area
from .basket import Basket
from .cloud import Cloud
from .containers.detection import find_basket
from .geometry.planes import subsample
from .scene import Scene
from .segment import segment
from .supports.support import is_shelf

SHALLOWEST_SHELF = 0.5  # of the narrower side of its opening
GAMBLE_BELOW = 1_000_000  # points; above that, memory counts for more than time


def perceive(
    cloud: Cloud,
    area: Area | None = None,
    *,
    basket_size: Sequence[float] | None = None,
    mask: np.ndarray | None = None,
    background: Cloud | None = None,
) -> Scene:
    """Look for a basket, of the inside `basket_size` if that is known, and `segment` the cloud.

    With a core to spare, it takes the cloud for a table's while it still looks for a basket.
    """
    scene_in = partial(segment, cloud, area, mask=mask, background=background)
    look = partial(_basket, cloud, area, basket_size)
    if thread_count() == 1 or len(cloud) > GAMBLE_BELOW or basket_size is not None or background is not None:
        return scene_in(look())
    scene, basket = together(scene_in, look)
    return scene if basket is None else scene_in(basket)


def _basket(cloud: Cloud, area: Area | None, size: Sequence[float] | None) -> Basket | None:
    """A shelf's compartment looks like a basket on its side."""
    basket = find_basket(cloud, area, size)
    if basket is None or size is not None or not cloud.views:
        return basket
    if basket.size[2] < SHALLOWEST_SHELF * basket.size[1]:
        return basket
    sample = subsample(cloud.points, 12_000)
    return None if is_shelf(sample if area is None else sample[area.contains(sample)], cloud) else basket
