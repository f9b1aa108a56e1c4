"""A camera's intrinsics, as any of the usual programs and datasets writes them."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ....common.errors import InputError
from ...depth import Intrinsics
from ..camera.distortion import distortion_of
from ..camera.lens import Calibration
from .calibration_files import load_document
from .source import about

_MAX_NUMBERS, _MAX_NESTING, _MAX_SECTIONS = 20, 3, 5000
_LENS = (("fx",), ("fy",), ("cx", "ppx", "x_offset"), ("cy", "ppy", "y_offset"))
_WIDTH, _HEIGHT = (
    ("width", "image_width", "img_width", "xres"),
    ("height", "image_height", "img_height", "yres"),
)
_MATRIX = ("intrinsic_matrix", "camera_matrix", "k", "cam_k", "intrinsics", "matrix")
_PROJECTION = ("p", "projection_matrix")
_DISTORTION = ("d", "distortion_coefficients", "distortion_coeffs", "dist_coeffs", "coeffs")
_EXPECTED = "expected fx, fy, cx and cy (or ppx and ppy), or a 3 × 3 camera matrix"

Section = dict[str, Any]


def calibration_of(source: Any, rectified: bool) -> Calibration:
    """From a file, or from what `parse_calibration` takes."""
    return (read_calibration if isinstance(source, str | Path) else parse_calibration)(source, rectified)


def read_calibration(path: str | Path, rectified: bool = False) -> Calibration:
    with about(path := Path(path)):
        return parse_calibration(load_document(path), rectified)


def parse_calibration(document: Any, rectified: bool = False) -> Calibration:
    """From a matrix, or from a mapping that holds the camera at its top or in one of its sections.

    An image that is `rectified` has no distortion, and takes the projection matrix where there is one.
    """
    if isinstance(document, Calibration):
        return document
    if isinstance(document, Intrinsics):
        document = asdict(document)
    elif hasattr(document, "intrinsic_matrix"):  # Open3D's
        document = {name: getattr(document, name) for name in ("width", "height", "intrinsic_matrix")}
    if not isinstance(document, Mapping):
        return Calibration(_lens_of(_numbers(document, "the matrix")))
    sections = list(islice(_sections(document, {}, ""), _MAX_SECTIONS))
    cameras = {name: above | own for name, above, own in sections if _has_camera(own)} or {
        name + key: above | own | {"k": value}
        for name, above, own in sections
        for key, value in own.items()
        if _is_camera_matrix(value)
    }
    names = [""] if "" in cameras else [name for name in cameras if "depth" in name] or list(cameras)
    found = [_calibration(cameras[name], rectified) for name in names]
    if not found:
        raise InputError(_EXPECTED)
    frames = all(name.strip(".").isdigit() for name in names)  # BOP repeats its camera for each
    if len({(each.lens, each.depth_scale) for each in found} if frames else found) > 1:
        raise InputError(f"it holds several cameras: {', '.join(name.strip('.') for name in names[:10])}")
    return found[0]


def is_rectified(name: str) -> bool:
    """Whether a topic's or file's name says so, as ROS's ``image_rect`` does."""
    return bool(re.search(r"(?<![a-z])(rect(ified)?|undistorted)(?![a-z])", name.lower()))


def _sections(
    mapping: Mapping[Any, Any], above: Section, name: str
) -> Iterator[tuple[str, Section, Section]]:
    """Each mapping's path, the keys of those around it, and its own."""
    own = {str(key).strip(" _").lower(): value for key, value in mapping.items() if value is not None}
    yield name, above, own
    above = {key: value for key, value in (above | own).items() if not isinstance(value, Mapping)}
    for key, value in own.items():
        if isinstance(value, Mapping) and name.count(".") < _MAX_NESTING:
            yield from _sections(value, above, f"{name}{key}.")


def _has_camera(section: Section) -> bool:
    return "fx" in section or _matrix_key(section) is not None


def _matrix_key(section: Section) -> str | None:
    present = (key for key in _MATRIX if key in section)
    return next(
        (key for key in present if not isinstance(section[key], Mapping) or "data" in section[key]), None
    )


def _is_camera_matrix(value: Any) -> bool:
    with suppress(InputError):
        return len(numbers := _numbers(value, "")) == 9 and bool(_lens_of(numbers))
    return False


def _calibration(camera: Section, rectified: bool) -> Calibration:
    if "fx" in camera:
        numbers = [_number(camera, *names) for names in _LENS]
        lens = _lens_of(np.array([number for number in numbers if number is not None]))
    elif rectified and (projection := _array(camera, *_PROJECTION)).any():
        lens = _lens_of(projection)
    else:
        lens = _lens_of(_array(camera, _matrix_key(camera) or ""))
    model = str(camera.get("distortion_model", camera.get("model", "") if "coeffs" in camera else "")).lower()
    calibration = Calibration(
        lens,
        _size(camera),
        _depth_scale(camera),
        _pose(camera["camera_to_world"]) if "camera_to_world" in camera else None,
        None if rectified else distortion_of(model, _array(camera, *_DISTORTION)),
    )
    return _windowed(calibration, camera)


def _size(camera: Section) -> tuple[int, int] | None:
    width, height = _number(camera, *_WIDTH), _number(camera, *_HEIGHT)
    if isinstance(camera.get("resolution"), list) and len(_array(camera, "resolution")) == 2 and not width:
        width, height = _array(camera, "resolution")  # Kalibr's
    return (round(width), round(height)) if width and height else None


def _depth_scale(camera: Section) -> float | None:
    steps = _number(camera, "factor_depth")
    scale = _number(camera, "depth_scale_to_metres", "depth_scale_to_meters", "depth_scale")
    if any(number is not None and number <= 0 for number in (steps, scale)):
        raise InputError("the depth scale must be above zero")
    if scale is None:
        return steps and 1 / steps
    if scale >= 100:
        return 1 / scale  # Open3D counts steps in a metre
    return scale / 1000 if "cam_k" in camera and scale >= 0.01 else scale  # BOP counts millimetres


def _windowed(calibration: Calibration, camera: Section) -> Calibration:
    """A CameraInfo describes the whole sensor, of which the image may be a binned region of interest."""
    roi = camera["roi"] if isinstance(camera.get("roi"), Mapping) else {}
    left, top, width, height = (
        _number(roi, name) or 0 for name in ("x_offset", "y_offset", "width", "height")
    )
    across, down = (max(_number(camera, name) or 1, 1) for name in ("binning_x", "binning_y"))
    fx, fy, cx, cy = calibration.lens
    size = (width, height) if width and height else calibration.size
    return replace(
        calibration,
        lens=(fx / across, fy / down, (cx - left) / across, (cy - top) / down),
        size=size and (int(size[0] / across), int(size[1] / down)),
    )


def _array(mapping: Section, *names: str) -> np.ndarray:
    return next((_numbers(mapping[name], name) for name in names if name in mapping), np.empty(0))


def _leaves(value: Any, depth: int = 0) -> Iterator[Any]:
    value = np.asarray(value) if isinstance(value, np.matrix) else value
    value = value.get("data") if isinstance(value, Mapping) else value
    if depth < _MAX_NESTING and (isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0):
        for item in value[:_MAX_NUMBERS]:
            yield from _leaves(item, depth + 1)
    else:
        yield value


def _numbers(value: Any, name: str) -> np.ndarray:
    try:
        numbers = np.array([np.nan if isinstance(leaf, bool) else float(leaf) for leaf in _leaves(value)])
    except (TypeError, ValueError, OverflowError):
        numbers = np.array([np.nan])
    if not (np.abs(numbers) < 1e7).all():
        raise InputError(f"{name} holds something that is not a plain number")
    return numbers


def _number(mapping: Mapping[str, Any], *names: str) -> float | None:
    for name in names:
        if name in mapping:
            if len(numbers := _numbers(mapping[name], name)) != 1:
                raise InputError(f"{name} must be one number")
            return float(numbers[0])
    return None


def _lens_of(numbers: np.ndarray) -> tuple[float, float, float, float]:
    """From fx, fy, cx and cy, a camera matrix, or a larger one that starts with it.

    The zeros of the matrix tell whether it was written by rows or, as Open3D does, by columns.
    """
    if len(numbers) == 4:
        fx, fy, cx, cy = numbers
        numbers = np.array([fx, 0, cx, 0, fy, cy, 0, 0, 1])
    if len(numbers) not in (9, 12, 16):
        raise InputError(_EXPECTED)
    K = numbers.reshape(-1, 3 if len(numbers) == 9 else 4)[:3, :3]
    K = K.T if K[2, :2].any() else K
    if K[1, 0] or K[2, :2].any() or K[2, 2] != 1:
        raise InputError("the matrix is no camera matrix: expected [[fx, 0, cx], [0, fy, cy], [0, 0, 1]]")
    if min(K[0, 0], K[1, 1]) < 10:
        raise InputError(f"fx and fy are {K[0, 0]:g} and {K[1, 1]:g}; expected pixels, usually some hundreds")
    return float(K[0, 0]), float(K[1, 1]), float(K[0, 2]), float(K[1, 2])


def _pose(value: Any) -> np.ndarray:
    numbers = _numbers(value, "camera_to_world")
    if len(numbers) == 16:
        T = numbers.reshape(4, 4)
        T = T.T if T[3, :3].any() else T
        rigid = np.allclose(T[:3, :3] @ T[:3, :3].T, np.eye(3), atol=0.01) and np.linalg.det(T[:3, :3]) > 0
        if rigid and np.allclose(T[3], (0, 0, 0, 1)):
            left, _, right = np.linalg.svd(T[:3, :3])  # rounded digits leave it not quite a rotation
            T[:3, :3] = left @ right
            return T
    raise InputError("camera_to_world must be a 4 × 4 matrix of a rotation and a position")
