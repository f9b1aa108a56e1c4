"""Non-maximum suppression: of grasps that are nearly the same, keep the best."""

import numpy as np
from numba import njit

# A distance in metres and an angle in degrees, within both of which two grasps count as one.
NEAR_COPY = (0.008, 10)  # not worth a second test


def suppress(poses: np.ndarray, order: np.ndarray, count: int, distance: float, degrees: float) -> np.ndarray:
    """The first `count` indices of `order` whose poses differ from those before, in place or direction."""
    # Candidates lie on grids. Those exactly one limit apart must not be left to a rounding error.
    cosine = np.cos(np.radians(degrees - 0.01))
    return _suppress(np.ascontiguousarray(poses, float), order, count, distance - 1e-6, cosine)


@njit(cache=True, nogil=True)
def _suppress(poses: np.ndarray, order: np.ndarray, count: int, distance: float, cosine: float) -> np.ndarray:
    kept = np.empty(count, np.int64)
    size = 0
    for i in order:
        if size == count:
            break
        for j in kept[:size]:
            apart = approach = closing = 0.0
            for k in range(3):
                apart += (poses[i, k, 3] - poses[j, k, 3]) ** 2
                approach += poses[i, k, 2] * poses[j, k, 2]
                closing += poses[i, k, 1] * poses[j, k, 1]
            if apart < distance**2 and approach > cosine and abs(closing) > cosine:
                break
        else:
            kept[size] = i
            size += 1
    return kept[:size]
