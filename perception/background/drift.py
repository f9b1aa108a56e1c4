"""How a camera's depth differs between two captures of one scene: it shifts and bends as it warms up."""

import numpy as np
import scipy
from numpy.polynomial.legendre import legvander

_MOST = 0.004  # m of shift; a bend may be twice that
_PEAK = 0.0012  # m around the commonest difference, over which the shift is averaged
_DEGREE, _STRIDE = 3, 8  # of the bend's polynomial; and pixels between its samples
_STIFFNESS = 0.002  # of the bend, for each sample: the weight of its ridge regression


def measure_drift(gaps: np.ndarray) -> tuple[np.ndarray, float]:
    """From how much nearer each pixel has come, or NaN: the part that is drift, and the noise's σ, m."""
    down, across = (legvander(np.linspace(-1, 1, side), _DEGREE) for side in gaps.shape)
    rows, columns = (_STRIDE * each for each in np.nonzero(np.abs(gaps[::_STRIDE, ::_STRIDE]) < 3 * _MOST))
    if len(rows) < 100:
        return np.zeros(gaps.shape, np.float32), _PEAK
    terms = (down[rows, :, None] * across[columns, None]).reshape(len(rows), -1)
    shift = _commonest(gaps[rows, columns])
    errors = rest = gaps[rows, columns] - shift
    for _ in range(4):
        same = np.abs(errors) <= 2.5 * _noise(errors)
        stiffness = _STIFFNESS * len(rows) * np.eye(terms.shape[1])
        bend = np.linalg.solve(terms[same].T @ terms[same] + stiffness, terms[same].T @ rest[same])
        errors = rest - terms @ bend
    field = np.clip(down @ bend.reshape(_DEGREE + 1, -1) @ across.T, -2 * _MOST, 2 * _MOST)
    return (shift + field).astype(np.float32), _noise(errors)


def _commonest(gaps: np.ndarray) -> float:
    counts, edges = np.histogram(gaps, 32, (-_MOST, _MOST))
    mode = edges[scipy.ndimage.uniform_filter1d(counts.astype(float), 3).argmax()] + _MOST / 32
    near = gaps[np.abs(gaps - mode) < _PEAK]
    return float(np.median(near)) if len(near) else 0.0


def _noise(errors: np.ndarray) -> float:
    """From those that lie further off, since objects only ever come nearer."""
    further = -errors[errors <= 0]
    return float(np.quantile(further, 0.9) / 1.64) if len(further) else _PEAK
