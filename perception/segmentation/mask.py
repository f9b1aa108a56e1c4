"""The user's own segmentation."""

import numpy as np
import scipy

from ...common.errors import InputError
from ..cloud import Cloud
from .marks import Marks


def read_mask(mask: np.ndarray, cloud: Cloud) -> tuple[Marks, bool]:
    """Its regions, and whether each is one object. A mask with only one value besides 0 is binary."""
    mask = np.asarray(mask)
    if not cloud.views:
        raise InputError("a mask needs a depth image or an organised cloud, and this cloud has no pixels")
    view = cloud.views[0]
    if mask.ndim != 2 or mask.dtype.kind not in "biu":
        raise InputError(f"a mask has one whole number a pixel, not {mask.dtype} in the shape {mask.shape}")
    if mask.shape != view.depth.shape:
        (height, width), lens = mask.shape, view.intrinsics
        raise InputError(f"the mask is {width} × {height} pixels, and the depth {lens.width} × {lens.height}")
    marked = mask > 0
    values, numbers = np.unique(mask[marked], return_inverse=True)
    if len(values) < 2:
        return Marks(view, scipy.ndimage.label(marked, np.ones((3, 3)))[0]), False
    regions = np.zeros(mask.shape, int)
    regions[marked] = numbers + 1
    return Marks(view, regions), True
