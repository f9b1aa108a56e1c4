"""NumPy's .npy, with its header checked first. Nothing is ever unpickled."""

import math
import warnings
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy

from ....common.errors import InputError
from .source import check_size

MAX_COLUMNS = 15  # of a list of points with colours, normals and the like; a wider array is an image


def array_in(path: Path) -> np.ndarray:
    with path.open("rb") as file:
        return load_array(file, path.stat().st_size)


def load_array(file: IO[bytes], available: int) -> np.ndarray:
    """The array of a .npy file of `available` bytes, with its header checked before its data is read."""
    try:
        with warnings.catch_warnings(action="ignore"):
            read_header = (
                npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
            )
            shape, by_column, kind = read_header(file)
    except Exception:
        raise InputError("its NumPy header is damaged or cut off") from None
    count = math.prod(shape)
    check_size(points=count // (shape[-1] if shape and 0 < shape[-1] <= MAX_COLUMNS else 1))
    check_size(size=count * kind.itemsize)
    if kind.hasobject:
        raise InputError("it holds pickled Python objects, which are never loaded; save a plain array")
    if min(shape, default=0) <= 0 or not kind.itemsize:
        raise InputError("the array holds no points")
    size = count * kind.itemsize
    if available - file.tell() < size or len(data := file.read(size)) < size:
        raise InputError(f"the file is cut off before the end of its {size:,} bytes of data")
    if kind.subdtype:
        raise InputError("its NumPy header is damaged or cut off")
    return np.frombuffer(data, kind).reshape(shape, order="F" if by_column else "C")
