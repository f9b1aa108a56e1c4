"""What a user can say about a file that the file does not say itself."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...config.errors import InputError, unknown_name

UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254}
_AXES = {
    f"{sign}{name}": axis * (-1 if sign == "-" else 1) + 0.0
    for name, axis in zip("xyz", np.eye(3), strict=True)
    for sign in ("", "+", "-")
}


@dataclass(frozen=True, eq=False)
class ReadOptions:
    """Each field is the flag of its name. Positions are in the file's axes, in metres."""

    intrinsics: str | Path | None = None
    units: str | None = None
    depth_scale: float | None = None  # m for one step of a depth value
    up: np.ndarray | None = None
    viewpoint: np.ndarray | None = None
    topic: str | None = None  # of a bag
    message: int = 0  # on that topic
    color: str | Path | np.ndarray | None = None  # a picture that is aligned with the depth

    def __post_init__(self) -> None:
        if self.units is not None and self.units not in UNITS:
            raise InputError(f"--units: {unknown_name('unit', self.units, UNITS)}")
        if self.depth_scale is not None and not 0 < self.depth_scale < math.inf:
            raise InputError("--depth-scale: give the metres in one step of depth, such as 0.001")
        if self.message < 0:
            raise InputError("--message: the first message is number 0")


def parse_numbers(flag: str, text: str, form: str) -> np.ndarray:
    """As many finite numbers as `form` has names, such as ``x,y,z``."""
    try:
        numbers = np.array(text.strip("[]() ").replace(",", " ").split(), float)
    except ValueError:
        numbers = np.empty(0)
    if len(numbers) != form.count(",") + 1 or not np.isfinite(numbers).all():
        raise InputError(f"{flag}: expected {form}, got '{text}'")
    return numbers


def parse_up(text: str) -> np.ndarray:
    """A unit vector from ``z``, ``-y`` or ``0,-0.7,-0.7``."""
    if text.lower() in _AXES:
        return _AXES[text.lower()]
    up = parse_numbers("--up", text, "an axis such as z or -y or the numbers x,y,z")
    if not up.any():
        raise InputError("--up: the direction has no length")
    return up / np.linalg.norm(up)


def parse_crop(text: str) -> np.ndarray:
    """2 × 3: the lowest and the highest corner."""
    form = "xmin,ymin,zmin,xmax,ymax,zmax"
    bounds = parse_numbers("--crop", text, form).reshape(2, 3)
    if (bounds[0] >= bounds[1]).any():
        raise InputError(f"--crop: each minimum must be below its maximum, in the order {form}")
    return bounds
