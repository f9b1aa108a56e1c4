"""Between chances and log odds, without the time that importing scipy takes."""

import numpy as np
from numpy.typing import ArrayLike


def logistic(log_odds: ArrayLike) -> np.ndarray:
    return np.asarray((1 + np.tanh(np.divide(log_odds, 2))) / 2)


def logit(chance: np.ndarray) -> np.ndarray:
    """Finite even for 0 and 1."""
    return np.log((chance + 1e-5) / (1 + 1e-5 - chance))
