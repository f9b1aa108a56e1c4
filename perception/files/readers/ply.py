"""The vertices of a PLY file: ascii, and binary in both byte orders."""

from collections import deque
from dataclasses import dataclass, field
from itertools import accumulate, islice
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ....common.errors import InputError
from .colors import color_fields, from_fields
from .rows import colored_rows, promised_rows
from .source import Contents, check_size, gather, header_lines, open_text, read_exactly, whole_number

_ORDERS = {"ascii": "=", "binary_little_endian": "<", "binary_big_endian": ">"}
_TYPES = {
    **{"char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4"},
    **{"float": "f4", "double": "f8", "float32": "f4", "float64": "f8"},
    **{f"{kind}{8 * size}": f"{kind[0]}{size}" for kind in ("int", "uint") for size in (1, 2, 4, 8)},
}


@dataclass
class _Element:
    name: str
    count: int
    names: list[str] = field(default_factory=list)
    kinds: list[str] = field(default_factory=list)

    def types(self, order: str) -> list[np.dtype]:
        for kind in self.kinds:
            if kind not in _TYPES:
                raise InputError(f"a property of type {kind[:20]!r} cannot stand in or before the vertices")
        return [np.dtype(order + _TYPES[kind]) for kind in self.kinds]


def read_ply(path: Path) -> Contents:
    with open_text(path) as file:
        lines = header_lines(file, "end_header")
        encoding, elements = _parse_header(lines)
        vertices = next((element for element in elements if element.name == "vertex"), None)
        if vertices is None or not {"x", "y", "z"} <= set(vertices.names):
            raise InputError("it has no vertex element with the properties x, y and z")
        check_size(points=vertices.count)
        before = [element for element in elements[: elements.index(vertices)] if element.count]
        axes = [vertices.names.index(axis) for axis in "xyz"]
        types, channels = vertices.types(_ORDERS[encoding]), color_fields(vertices.names)
        if len(channels) == 1 and types[channels[0]].kind == "f":
            channels = []
        if encoding == "ascii":
            skipped = sum(element.count for element in before)
            text = _lines(file, skipped, vertices.count)
            points, colors = colored_rows(text, axes, channels, len(types), len(lines) + skipped + 1)
            points = promised_rows(points, vertices.count)
        else:
            read_exactly(
                file, sum(kind.itemsize * other.count for other in before for kind in other.types("="))
            )
            *offsets, step = accumulate((kind.itemsize for kind in types), initial=0)
            data = read_exactly(file, vertices.count * step)
            points, colors = (
                gather(data, vertices.count, [(types[i], offsets[i], step) for i in each])
                for each in (axes, channels)
            )
    has_faces = any(element.name == "face" and element.count for element in elements)
    return Contents(points, has_faces=has_faces, colors=from_fields(colors))


def _parse_header(lines: list[list[str]]) -> tuple[str, list[_Element]]:
    encoding = ""
    elements: list[_Element] = []
    for line in lines:
        match line:
            case ["format", name, *_]:
                encoding = name
            case ["element", name, count]:
                elements.append(_Element(name, whole_number(count, "an element's count")))
                check_size(points=elements[-1].count // (2 if name == "face" else 1))
            case ["property", kind, *_, name] if elements:
                elements[-1].kinds.append(kind)
                elements[-1].names.append(name)
    if encoding not in _ORDERS:
        raise InputError(f"the header's format must be one of: {', '.join(_ORDERS)}")
    return encoding, elements


def _lines(file: BinaryIO, skipped: int, count: int) -> bytes:
    filled = filter(bytes.strip, file)
    deque(islice(filled, skipped), maxlen=0)
    return b"".join(islice(filled, count))
