"""The Point Cloud Library's PCD: ascii, binary and binary_compressed."""

import struct
from contextlib import suppress
from itertools import accumulate
from pathlib import Path
from typing import BinaryIO

import lzf
import numpy as np

from ....common.errors import InputError, unknown_name
from .colors import color_fields, from_fields
from .rows import colored_rows, promised_rows
from .source import Contents, check_size, gather, header_lines, open_text, read_exactly, whole_number

_ENCODINGS = ("ascii", "binary", "binary_compressed")
_TYPES = {"f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"}
_LZF_RATIO = 90  # the most that its data can swell: 264 bytes from 3

Header = dict[str, list[str]]


def read_pcd(path: Path) -> Contents:
    with open_text(path) as file:
        lines = header_lines(file, "DATA")
        header = {key: words for key, *words in lines}
        height, width = _layout(header)
        points, channels = _points(file, header, height * width, len(lines) + 1)
    viewpoint = None
    with suppress(KeyError, ValueError):
        viewpoint = np.array(header["viewpoint"][:3], float).reshape(3)
    points = points.reshape(height, width, 3) if min(height, width) > 1 else points
    return Contents(points, viewpoint=viewpoint, colors=from_fields(channels))


def _layout(header: Header) -> tuple[int, int]:
    points, width, height = (
        whole_number(" ".join(header[key]), key.upper()) if key in header else None
        for key in ("points", "width", "height")
    )
    grid = None if width is None else (1 if height is None else height, width)
    check_size(points=max(points or 0, grid[0] * grid[1] if grid else 0))
    if grid and points in (None, grid[0] * grid[1]):
        return grid
    if points is None:
        raise InputError("the header has neither POINTS nor WIDTH")
    return 1, points  # filters often leave the image's old size in the header


def _points(file: BinaryIO, header: Header, count: int, first_line: int) -> tuple[np.ndarray, np.ndarray]:
    """x, y and z, and the fields that hold colour."""
    names = header.get("fields") or header.get("columns") or []
    if not {"x", "y", "z"} <= set(names):
        raise InputError(f"it has no x, y and z among its FIELDS: {' '.join(names)[:80]!r}")
    kinds, sizes, repeats = (
        header.get(key, [default] * len(names))
        for key, default in (("type", "f"), ("size", "4"), ("count", "1"))
    )
    if not len(names) == len(kinds) == len(sizes) == len(repeats):
        raise InputError("FIELDS, TYPE, SIZE and COUNT in the header differ in length")
    lengths = [whole_number(word, "COUNT") for word in repeats]
    spans = [whole_number(word, "SIZE") * length for word, length in zip(sizes, lengths, strict=True)]
    axes = [names.index(axis) for axis in "xyz"]
    if any(kinds[i] + sizes[i] not in _TYPES or lengths[i] != 1 for i in axes):
        raise InputError("x, y and z must each be one number of a known TYPE and SIZE")
    channels = color_fields(names)
    packed = len(channels) == 1
    if any(
        kinds[i] + sizes[i] not in _TYPES or lengths[i] != 1 or (packed and sizes[i] != "4") for i in channels
    ):
        channels = []
    check_size(size=max(count, 1) * max(sum(spans), sum(lengths)))

    encoding = " ".join(header["data"])
    if encoding not in _ENCODINGS:
        raise InputError(unknown_name("DATA encoding", ascii(encoding[:30])[1:-1], _ENCODINGS))
    if encoding == "ascii":
        columns = list(accumulate(lengths, initial=0))
        points, colors = colored_rows(
            file.read(), [columns[i] for i in axes], [columns[i] for i in channels], columns[-1], first_line
        )
        if packed and channels and kinds[channels[0]] == "f":  # PCL keeps the bytes in a float's bits
            with np.errstate(over="ignore"):
                colors = colors.astype(np.float32).view(np.uint32)
        return promised_rows(points, count), colors
    *offsets, step = accumulate(spans, initial=0)
    types = {
        i: np.dtype("<u4" if packed and i in channels else f"<{kinds[i]}{sizes[i]}") for i in axes + channels
    }
    data = (
        read_exactly(file, count * step)
        if encoding == "binary"
        else _decompress(file, count * step)
        if count
        else b""
    )
    places = {
        i: (offsets[i], step) if encoding == "binary" else (offsets[i] * count, spans[i]) for i in types
    }
    points, colors = (
        gather(data, count, [(types[i], *places[i]) for i in each]) for each in (axes, channels)
    )
    return points, colors


def _decompress(file: BinaryIO, expected: int) -> bytes:
    packed, unpacked = struct.unpack("<II", read_exactly(file, 8))
    check_size(size=unpacked)
    data, block = None, read_exactly(file, packed)
    if unpacked == expected <= packed * _LZF_RATIO:
        with suppress(ValueError):
            data = lzf.decompress(block, unpacked)
    if data is None or len(data) != expected:
        raise InputError(
            f"the compressed data is damaged: it does not unpack to the header's {expected:,} bytes"
        )
    return data
