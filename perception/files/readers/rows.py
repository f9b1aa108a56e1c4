"""Rows of numbers in text."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from io import BytesIO

import numpy as np

from ....common.errors import InputError
from .source import MAX_POINTS, check_size

HOLES = {b"", b"na", b"n/a", b"#n/a", b"null", b"none", b"-nan(ind)", b"1.#qnan", b"-1.#ind", b"1.#inf"}


def number(cell: bytes) -> float:
    """NaN for a cell that marks a hole. ValueError for one that is no number."""
    cell = cell.strip()
    return np.nan if cell.lower() in HOLES else float(cell.replace(b"_", b"?"))


def parse_rows(
    text: bytes, columns: Sequence[int], width: int, first_line: int, delimiter: bytes | None = None
) -> np.ndarray:
    """The `columns` of each row. A row with under `width` cells is refused: it was cut short."""
    check_size(points=text.count(b"\n") - 1)
    try:
        with warnings.catch_warnings(action="ignore"):
            table = np.loadtxt(
                BytesIO(text),
                delimiter=delimiter.decode() if delimiter else None,
                usecols=[*columns, width - 1],
                encoding="latin-1",
                ndmin=2,
            )
        return np.ascontiguousarray(table[:, :-1])
    except ValueError:
        return _parse_slowly(text, columns, width, first_line, delimiter)


def colored_rows(
    text: bytes,
    axes: list[int],
    channels: list[int],
    width: int,
    first_line: int,
    delimiter: bytes | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """The points, and their colour columns. Colour that cannot be read is left out, and costs no point."""
    if channels:
        with suppress(InputError):
            table = parse_rows(text, axes + channels, max(width, max(channels) + 1), first_line, delimiter)
            return table[:, :3], table[:, 3:]
    return parse_rows(text, axes, width, first_line, delimiter), np.empty((0, 3))


def promised_rows(points: np.ndarray, promised: int) -> np.ndarray:
    if len(points) < promised:
        raise InputError(f"the file is cut off: it holds {len(points):,} of its {promised:,} points")
    if len(points) > promised:
        raise InputError(f"the file holds {len(points):,} points, but its header says {promised:,}")
    return points


def _parse_slowly(
    text: bytes, columns: Sequence[int], width: int, first_line: int, delimiter: bytes | None
) -> np.ndarray:
    """For files with empty cells, words in other columns, or a mistake whose line must be named."""
    points, count = np.empty((min(text.count(b"\n"), MAX_POINTS + 1) + 1, len(columns))), 0
    for line_number, line in enumerate(BytesIO(text), first_line):
        if not line.strip(b" \t\r\n\x1a\0,;|") or line.lstrip().startswith((b"#", b"//")):
            continue
        cells = line.split(delimiter)
        if len(cells) < width:
            raise InputError(f"line {line_number} is cut off: it has {len(cells)} of {width} values")
        for axis, column in enumerate(columns):
            try:
                points[count, axis] = number(cells[column])
            except ValueError:
                shown = cells[column].strip()[:30].decode(errors="replace")
                raise InputError(f"line {line_number}: {shown!r} is not a number") from None
        count += 1
    return points[:count]
