"""Tell metres from millimetres by what a table scene can measure, and refuse to guess in between."""

import numpy as np

from ...common.errors import InputError

_METRES_BELOW = 8.0  # no table scene is 8 m away or across, and none is 8 mm
_MIN_RANGE_MM, _MIN_SIZE_MM = 200.0, 150.0  # less could be centimetres or inches
_MAX_RANGE_MM = 3000.0  # more could be tenths of a millimetre
_PLAUSIBLE_RANGE = (0.1, 10.0)  # m
_MESH_METRES_BELOW, _MIN_MESH_MM = 3.0, 15.0


def sample_of(values: np.ndarray, count: int = 3000) -> np.ndarray:
    """About `count` rows, spread evenly. An odd step keeps clear of the columns of an image."""
    return values[:: len(values) // count | 1]


def scale_of_points(points: np.ndarray) -> float:
    """Metres in one unit. Quantiles keep strays out of it."""
    sample = sample_of(points)
    low, high = np.quantile(sample, [0.05, 0.95], axis=0)
    size = float(np.linalg.norm(high - low))
    distance = float(np.median(np.linalg.norm(sample, axis=1)))
    if size < _METRES_BELOW:
        return 1.0
    from_camera = max(low[2], -high[2]) > 0.15 * size
    if (
        _MIN_RANGE_MM <= distance <= _MAX_RANGE_MM
        if from_camera
        else _MIN_SIZE_MM <= size <= 3 * _MAX_RANGE_MM
    ):
        return 0.001
    raise InputError(
        f"its units are unclear: the points spread over {size:.4g}, at {distance:.4g} from the origin; "
        "say which they are with --units m, cm, mm or in"
    )


def scale_of_depths(depths: np.ndarray, stated: float | None) -> float:
    """Metres in one step of some valid depths. The intrinsics' `stated` scale holds if it can be true."""
    typical = float(np.median(sample_of(depths)))
    if stated is not None and _PLAUSIBLE_RANGE[0] <= typical * stated <= _PLAUSIBLE_RANGE[1]:
        return stated
    if depths.dtype.kind == "f" and _PLAUSIBLE_RANGE[0] / 2 <= typical < _METRES_BELOW:
        return 1.0
    if _MIN_RANGE_MM <= typical <= _MAX_RANGE_MM:
        return 0.001
    raise InputError(
        f"its depth scale is unclear: a typical value is {typical:.5g}; give the metres in one step with "
        "--depth-scale, such as 0.001 for millimetres or 0.0001 for tenths of one"
    )


def scale_of_mesh(length: float, remedy: str = ", or give --units") -> float:
    """Metres in one unit of an object with this longest extent."""
    if length <= _MESH_METRES_BELOW:
        return 1.0
    if length >= _MIN_MESH_MM:
        return 0.001
    raise InputError(
        f"its units are unclear: it is {length:.3g} long; save it in metres or millimetres{remedy}"
    )
