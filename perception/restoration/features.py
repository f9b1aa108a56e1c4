"""What the network is shown of a depth image, at every second pixel.

It works in *nearness*, 1 / depth, in which a plane is flat and a stereo camera's noise is even.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

WINDOW = 9  # cells, within which the two surfaces of an edge are looked for
BANDS = (
    (1, 0.002),
    (3, 0.004),
    (8, 0.008),
)  # the σ of a blur in cells, and the nearness that it usually takes
STEP, SLOPE = 0.01, 0.005  # of nearness, beyond which each is compressed


class Features(NamedTuple):
    inputs: np.ndarray  # H × W × 8
    nearness: np.ndarray  # H × W, with the holes filled smoothly
    reaches: np.ndarray  # H × W × 2: from that to the greatest and to the least in the window


def features_of(depth: np.ndarray) -> Features:
    valid = depth > 0
    sums, seen = _halved(np.where(valid, 1 / depth, 0)), _halved(valid)
    around = _blurred(sums, 1.5) + 1e-3 * _blurred(sums, 5) + np.float32(1e-9)
    weight = _blurred(seen, 1.5) + 1e-3 * _blurred(seen, 5) + np.float32(1e-9)
    nearness = np.where(seen > 0.2, sums / np.maximum(seen, 0.2), around / weight)
    reaches = np.dstack(
        [f(nearness, WINDOW) - nearness for f in (ndimage.maximum_filter, ndimage.minimum_filter)]
    )
    bands = [(nearness - _blurred(nearness, sigma)) / usual for sigma, usual in BANDS]
    relief = np.dstack([*bands, reaches / STEP, *(slope / SLOPE for slope in np.gradient(nearness))])
    return Features(np.dstack([np.arcsinh(relief), 2 * (1 - seen)]), nearness, reaches)


def _halved(image: np.ndarray) -> np.ndarray:
    """At the even rows and columns, the mean of the 3 × 3 pixels around, with binomial weights."""
    image = np.pad(image.astype(np.float32), 1, "edge")
    rows = image[:-2:2] + 2 * image[1:-1:2] + image[2::2]
    return (rows[:, :-2:2] + 2 * rows[:, 1:-1:2] + rows[:, 2::2]) / 16


def _blurred(image: np.ndarray, sigma: float) -> np.ndarray:
    return np.asarray(ndimage.gaussian_filter(image, sigma, mode="nearest", truncate=2.5))
