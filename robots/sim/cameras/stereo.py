"""The faults of an active stereo camera, laid over true depth. The defaults are a RealSense D435's.

They were set from captures of the ClearGrasp set. Sizes across the image are angles, to suit any lens.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import ndimage

from ....perception.geometry.raycast import Rendering
from .sensor import QUANTUM, RANGE

RAGGED_ANGLE, RIPPLE_ANGLE, WARP_ANGLE = 0.012, 0.0055, 0.15  # rad over which pixels share each error
GRAZING = np.cos(np.radians(80))


@dataclass(frozen=True)
class Stereo:
    """Errors in range are each a σ at 1 m, in metres, and grow with range squared."""

    baseline: float = 0.05  # m to the second imager, on the right
    ragged: float = 0.002  # rad by which an outline wavers
    smear: float = 0.0035  # rad: the σ of the window in which the two images are matched
    edge_step: float = 0.045  # of the range: a smaller step becomes a ramp, and a larger one mostly a hole
    speckle: float = 0.0006
    ripple: float = 0.0028
    warp: float = 0.0035

    def measure(
        self, true: Rendering, focal: float, rng: np.random.Generator, noise: float = 1.0
    ) -> np.ndarray:
        """The depth that it reports, with NaN for no return. `noise` scales the error in range."""
        shape: tuple[int, int] = true.depth.shape
        rows, columns = np.indices(shape, np.float32, sparse=True)
        wavering = [self.ragged * focal * smooth_noise(shape, RAGGED_ANGLE * focal, rng) for _ in shape]
        v, u = (
            (place + shift + 0.5).astype(np.intp).clip(0, size - 1)
            for place, shift, size in zip((rows, columns), wavering, shape, strict=True)
        )
        nearness = 1 / true.depth[v, u]

        # A pixel is in shadow if, in the second imager, one from its right has come to lie on its left.
        second = columns - np.float32(focal * self.baseline) * nearness
        shadow = np.minimum.accumulate(second[:, ::-1], axis=1)[:, ::-1] < second - 0.5

        sigma = self.smear * focal
        smeared = ndimage.gaussian_filter(nearness, sigma, truncate=2.5)
        step = np.hypot(*np.gradient(smeared)) * np.float32(np.sqrt(2 * np.pi) * sigma) / smeared
        luck = np.exp(0.5 * smooth_noise(shape, RAGGED_ANGLE * focal, rng))
        lost = shadow | (step > self.edge_step * luck) | (true.facing[v, u] < GRAZING * np.sqrt(luck))

        error = self.speckle * rng.standard_normal(shape, np.float32)
        for size, angle in ((self.ripple, RIPPLE_ANGLE), (self.warp, WARP_ANGLE)):
            error += size * smooth_noise(shape, angle * focal, rng)
        depth = 1 / smeared
        depth += noise * depth**2 * error
        depth[lost | (depth < RANGE[0]) | (depth > RANGE[1])] = np.nan
        return np.round(depth / QUANTUM) * QUANTUM


def smooth_noise(shape: tuple[int, ...], pixels: float, rng: np.random.Generator) -> np.ndarray:
    """An image of unit variance: white noise under a Gaussian whose σ is `pixels`."""
    down, across = (_gaussian_rows(size, pixels) for size in shape)
    return down @ rng.standard_normal((down.shape[1], across.shape[1]), np.float32) @ across.T


@lru_cache(16)
def _gaussian_rows(size: int, pixels: float) -> np.ndarray:
    """For each pixel along a side, its weights of unit length on knots that are 1.5 σ apart."""
    knots = np.arange(-3, size / pixels + 3, 1.5)
    distances = np.abs(np.arange(size)[:, None] / pixels - knots)
    weights = np.where(distances < 4, np.exp(-0.5 * distances.clip(max=4) ** 2), 0)
    return (weights / np.linalg.norm(weights, axis=1, keepdims=True)).astype(np.float32)
