"""A camera's intrinsics, as any of the usual programs writes them."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...config.errors import InputError
from ...config.text import read_text
from ..depth import Intrinsics
from .npy import load_array
from .source import about, first_bytes

_MAX_BYTES, _MAX_NUMBERS, _MAX_NESTING = 100_000, 20, 3
_LENS = (("fx",), ("fy",), ("cx", "ppx"), ("cy", "ppy"))
_MATRIX = ("intrinsic_matrix", "camera_matrix", "k", "cam_k", "intrinsics", "matrix")
_EXPECTED = "expected fx, fy, cx and cy (or ppx and ppy), or a 3 × 3 camera matrix"


@dataclass(frozen=True, eq=False)
class Calibration:
    lens: tuple[float, float, float, float]  # fx, fy, cx, cy in pixels
    size: tuple[int, int] | None = None  # width, height
    depth_scale: float | None = None
    T_world_camera: np.ndarray | None = None

    def intrinsics(self, width: int, height: int) -> Intrinsics:
        """For an image of this size, if it can be this camera's."""
        _, _, cx, cy = self.lens
        if self.size is not None and self.size != (width, height):
            raise InputError(
                f"the image's size is {width} × {height}, but the intrinsics are for "
                f"{self.size[0]} × {self.size[1]}; give those of this image with --intrinsics"
            )
        if self.size is None and max(abs(cx / width - 0.5), abs(cy / height - 0.5)) > 0.12:
            raise InputError(
                f"the image's size is {width} × {height}, but the intrinsics have their centre at ({cx:g}, "
                f"{cy:g}), as for another size; if that is right, add width and height to their file"
            )
        return Intrinsics(width, height, *self.lens)


def read_calibration(path: str | Path) -> Calibration:
    path = Path(path)
    with about(path):
        if first_bytes(path).startswith(b"\x93NUMPY"):
            with path.open("rb") as file:
                return parse_calibration(load_array(file, min(path.stat().st_size, _MAX_BYTES)))
        return parse_calibration(_load(read_text(path, _MAX_BYTES)))


def parse_calibration(document: Any) -> Calibration:
    """From a matrix, or from a mapping that holds the camera at its top or in one of its sections."""
    if not isinstance(document, dict):
        return Calibration(_lens_of(_numbers(document, "the matrix")))
    top = _lower(document)
    sections = {key: _lower(value) for key, value in top.items() if isinstance(value, dict)}
    cameras = {key: section for key, section in sections.items() if _has_camera(section)}
    if not _has_camera(top):
        chosen = [key for key in cameras if "depth" in key] or list(cameras)
        if len(chosen) != 1:
            raise InputError(f"it holds several cameras: {', '.join(chosen)}" if chosen else _EXPECTED)
        top |= cameras[chosen[0]]

    if "fx" in top:
        fx, fy, cx, cy = (_number(top, *names) for names in _LENS)
        if fx is None or fy is None or cx is None or cy is None:
            raise InputError(_EXPECTED)
        lens = _lens_of(np.array([fx, 0, cx, 0, fy, cy, 0, 0, 1]))
    else:
        key = next(key for key in _MATRIX if key in top)
        lens = _lens_of(_numbers(top[key], key))
    width, height = _number(top, "width", "image_width"), _number(top, "height", "image_height")
    scale = _number(top, "depth_scale_to_metres", "depth_scale_to_meters", "depth_scale")
    if scale is not None and scale <= 0:
        raise InputError("the depth scale must be above zero")
    if scale is not None and scale >= 100:
        scale = 1 / scale  # Open3D counts steps in a metre
    size = (round(width), round(height)) if width and height else None
    return Calibration(lens, size, scale, _pose(top["camera_to_world"]) if "camera_to_world" in top else None)


def _load(text: str) -> Any:
    bare = re.sub(r"(?m)#.*$", "", text)
    if re.fullmatch(r"[-+.,;\deE\s\[\]]*", bare):
        return re.findall(r"[^\s,;\[\]]+", bare)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError):
        import yaml
    try:
        # All as text, so that OpenCV's tags and numbers such as 1e-3 need no rules. ROS ends with "---".
        return next(yaml.load_all(re.sub(r"\A%YAML.*", "", text), yaml.BaseLoader), None)
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError(
            f"it is not valid JSON or YAML{f' at line {mark.line + 1}' if mark else ''}"
        ) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    for key, value in pairs:
        if mapping[key] is not value and mapping[key] != value:
            raise InputError(f"the key {key!r} stands twice, with different values")
    return mapping


def _lower(mapping: dict[Any, Any]) -> dict[str, Any]:
    return {str(key).strip().lower(): value for key, value in mapping.items() if value is not None}


def _has_camera(mapping: dict[str, Any]) -> bool:
    matrices = (mapping[key] for key in _MATRIX if key in mapping)
    return "fx" in mapping or any(not isinstance(matrix, dict) or "data" in matrix for matrix in matrices)


def _leaves(value: Any, depth: int = 0) -> Iterator[Any]:
    value = value.get("data") if isinstance(value, dict) else value
    if depth < _MAX_NESTING and (isinstance(value, list) or getattr(value, "ndim", 0) > 0):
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


def _number(mapping: dict[str, Any], *names: str) -> float | None:
    for name in names:
        if name in mapping:
            if len(numbers := _numbers(mapping[name], name)) != 1:
                raise InputError(f"{name} must be one number")
            return float(numbers[0])
    return None


def _lens_of(numbers: np.ndarray) -> tuple[float, float, float, float]:
    """The zeros of a camera matrix tell whether it was written by rows or, as Open3D does, by columns."""
    if len(numbers) != 9:
        raise InputError(_EXPECTED)
    K = numbers.reshape(3, 3)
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
