"""Points or depths in an array, a .npy, or an .npz with one array."""

import zipfile
from pathlib import Path

import numpy as np

from ....common.errors import InputError
from .colors import unnamed_colors
from .npy import MAX_COLUMNS, array_in, load_array
from .source import Contents

_USUAL_NAMES = ("points", "xyz", "cloud", "depth")


def read_npy(path: Path) -> Contents:
    return interpret(array_in(path))


def read_npz(path: Path) -> Contents:
    try:
        with zipfile.ZipFile(path) as archive:
            members = {
                item.filename[:-4]: item for item in archive.infolist() if item.filename.endswith(".npy")
            }
            names = [name for name in _USUAL_NAMES if name in members] or list(members)
            if len(names) != 1:
                raise InputError(f"the archive must hold one array, or one named {' or '.join(_USUAL_NAMES)}")
            with archive.open(members[names[0]]) as file:
                return interpret(load_array(file, members[names[0]].file_size))
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"the archive is damaged or cut off: {error}") from None


def interpret(array: np.ndarray) -> Contents:
    """Points or depths, by the array's shape."""
    if {"x", "y", "z"} <= set(array.dtype.names or ()) and all(
        array.dtype[axis].kind in "fiu" for axis in "xyz"
    ):
        array = np.stack([array[axis] for axis in "xyz"], axis=-1)
    if array.dtype.kind not in "fiu":
        raise InputError(f"the array holds {array.dtype.name} values, not points or depths")
    if array.itemsize == 1:
        raise InputError(
            "this is an 8-bit or colour picture, not depth; save the 16-bit or float depth itself"
        )
    if array.ndim > 2 and array.shape[0] == 1:
        array = array[0]
    if array.ndim == 3 and array.shape[2] == 1:
        array = array[..., 0]
    if array.ndim in (2, 3) and array.shape[0] == 3 and array.shape[-1] > MAX_COLUMNS:
        array = np.moveaxis(array, 0, -1)
    if array.ndim in (2, 3) and 3 <= array.shape[-1] <= MAX_COLUMNS:
        return Contents(
            array[..., :3], colors=unnamed_colors(array[..., 3:]) if array.shape[-1] == 6 else None
        )
    if array.ndim == 2 and min(array.shape) > MAX_COLUMNS:
        return Contents(array, is_depth=True)
    shape = " × ".join(map(str, array.shape))
    raise InputError(f"the array is {shape}; expected points as N × 3 or H × W × 3, or depths as H × W")
