"""Colour in the forms that files give it. Each ends as bytes of red, green and blue."""

from collections.abc import Sequence
from pathlib import Path
from typing import IO

import numpy as np

from ....common.errors import InputError
from .images import open_picture
from .npy import array_in
from .source import about, first_bytes

_PACKED = ("rgb", "rgba")
_CHANNELS = (("red", "green", "blue"), ("r", "g", "b"), ("diffuse_red", "diffuse_green", "diffuse_blue"))


def read_color(source: str | Path | np.ndarray) -> np.ndarray:
    """From a picture, a .npy or an array: H × W × 3 bytes, or N × 3 for a list of points."""
    if not isinstance(source, str | Path):
        return _from_array(np.asarray(source))
    with about(path := Path(source)):
        return _from_array(array_in(path)) if first_bytes(path).startswith(b"\x93NUMPY") else decode(path)


def decode(source: Path | IO[bytes]) -> np.ndarray:
    with open_picture(source) as image:
        if image.mode[0] in "IF":
            raise InputError("this is a 16-bit or float image, as depth is; expected a colour picture")
        return np.asarray(image.convert("RGB"))


def color_fields(names: Sequence[str]) -> list[int]:
    """Where a cloud's fields hold colour: one that packs it, three channels, or none."""
    for wanted in (*((name,) for name in _PACKED), *_CHANNELS):
        if set(wanted) <= set(names):
            return [names.index(name) for name in wanted]
    return []


def from_fields(values: np.ndarray) -> np.ndarray | None:
    """From the N × 1 or N × 3 values of `color_fields`. A colour that all points share is a placeholder."""
    if not values.size or (values == values[0]).all():
        return None
    if values.shape[1] == 3:
        return to_bytes(values)
    with np.errstate(invalid="ignore"):
        packed = values.astype(np.int64).astype("<u4")  # 0xAARRGGBB
    return np.ascontiguousarray(packed.view(np.uint8)[:, 2::-1])


def unnamed_colors(values: np.ndarray) -> np.ndarray | None:
    """Three nameless columns after x, y and z, if they can only be colour: normals have length 1."""
    sample = np.nan_to_num(values.reshape(-1, values.shape[-1])[:: values.size // 3000 | 1].astype(float))
    if sample.shape[1] != 3 or not sample.size or sample.min() < 0 or sample.max() > 255:
        return None
    lengths = np.linalg.norm(sample, axis=1)
    if (sample.max() > 1 and (sample % 1).any()) or np.allclose(lengths[lengths > 0], 1, atol=0.02):
        return None
    return from_fields(values.reshape(-1, 3))


def to_bytes(values: np.ndarray) -> np.ndarray:
    """Channels that reach 1, 255 or 65535."""
    if values.dtype == np.uint8:
        return values
    values = np.nan_to_num(values.astype(np.float32), posinf=0, neginf=0)
    top = values.max(initial=0)
    scale = 255 if top <= 1 else 1 if top <= 255 else 255 / 65535
    return np.rint(values * scale).clip(0, 255).astype(np.uint8)


def _from_array(array: np.ndarray) -> np.ndarray:
    if array.dtype.kind not in "fiu" or array.ndim not in (2, 3) or array.shape[-1] not in (3, 4):
        shape = " × ".join(map(str, array.shape))
        raise InputError(f"the colour is {shape} of {array.dtype.name}; expected H × W × 3 red, green, blue")
    return np.ascontiguousarray(to_bytes(array[..., :3]))
