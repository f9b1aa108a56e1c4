"""What a user can say about a file that the file does not say itself."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...common.errors import InputError, unknown_name

UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254}
_LARGEST_BASKET = 3.0  # m
_AXES = {
    f"{sign}{name}": axis * (-1 if sign == "-" else 1) + 0.0
    for name, axis in zip("xyz", np.eye(3), strict=True)
    for sign in ("", "+", "-")
}


@dataclass(frozen=True, eq=False)
class ReadOptions:
    """Each field is the flag of its name. Positions are in the file's axes, in metres."""

    intrinsics: Any = None  # a file, or what `parse_calibration` takes
    units: str | None = None
    depth_scale: float | None = None  # m for one step of a depth value
    up: np.ndarray | None = None
    viewpoint: np.ndarray | None = None
    topic: str | None = None  # of a bag
    message: int = 0  # on that topic
    color: str | Path | np.ndarray | None = None  # a picture that is aligned with the depth

    def __post_init__(self) -> None:
        if isinstance(self.intrinsics, str) and not self.intrinsics:
            object.__setattr__(self, "intrinsics", None)
        if self.units is not None and self.units not in UNITS:
            raise InputError(f"--units: {unknown_name('unit', self.units, UNITS)}")
        if self.depth_scale is not None and not 0 < self.depth_scale < math.inf:
            raise InputError("--depth-scale: give the metres in one step of depth, such as 0.001")
        if self.message < 0:
            raise InputError("--message: the first message is number 0")


def parse_numbers(flag: str, text: ArrayLike, form: str) -> np.ndarray:
    """As many finite numbers as `form` has names, such as ``x,y,z``, from text or from numbers."""
    try:
        words = text.strip("[]() ").replace(",", " ").split() if isinstance(text, str) else text
        numbers = np.array(words, float).ravel()
    except (TypeError, ValueError):
        numbers = np.empty(0)
    if len(numbers) != form.count(",") + 1 or not np.isfinite(numbers).all():
        raise InputError(f"{flag}: expected {form}, got '{text!s}'")
    return numbers


def parse_up(text: ArrayLike) -> np.ndarray:
    """A unit vector from ``z``, ``-y`` or ``0,-0.7,-0.7``."""
    if isinstance(text, str) and text.lower() in _AXES:
        return _AXES[text.lower()]
    up = parse_numbers("--up", text, "an axis such as z or -y or the numbers x,y,z")
    if not up.any():
        raise InputError("--up: the direction has no length")
    return up / np.linalg.norm(up)


def parse_crop(text: ArrayLike) -> np.ndarray:
    """2 × 3: the lowest and the highest corner."""
    form = "xmin,ymin,zmin,xmax,ymax,zmax"
    bounds = parse_numbers("--crop", text, form).reshape(2, 3)
    if (bounds[0] >= bounds[1]).any():
        raise InputError(f"--crop: each minimum must be below its maximum, in the order {form}")
    return bounds


def parse_basket_size(text: ArrayLike) -> tuple[float, ...]:
    size = parse_numbers(
        "--basket-size", text.replace("x", ",") if isinstance(text, str) else text, "length,width,depth"
    )
    if not ((size > 0) & (size <= _LARGEST_BASKET)).all():
        raise InputError(
            "--basket-size: give the inside length, width and depth in metres, such as 0.6,0.4,0.2"
        )
    return tuple(size.tolist())
