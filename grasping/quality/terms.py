"""The curves from which scores are multiplied together. Each goes from 0 to 1."""

import numpy as np

LEVER = 0.035  # m from the centre of mass, across gravity, at which a grasp is worth half


def falling(value: np.ndarray, half: float) -> np.ndarray:
    """1 at zero, and a half at ±`half`."""
    return 1 / (1 + (value / half) ** 2)


def fading(value: np.ndarray, scale: float) -> np.ndarray:
    """1 at zero, and 37% at `scale`."""
    return np.exp(-value / scale)
