"""XYZ, PTS and CSV: points as text, from scanners, scripts and spreadsheets of any country."""

import re
from io import BytesIO
from itertools import islice
from pathlib import Path

import numpy as np

from ....common.errors import InputError
from .colors import color_fields, from_fields, unnamed_colors
from .headings import named_axes, unnamed_axes
from .rows import colored_rows, number, promised_rows
from .source import Contents, open_text

_MAX_TITLE_LINES, _MAX_LINE, _SAMPLE = 200, 10_000, 50
_WORD = re.compile(rb"[^\s,]+(?: *[(\[]\w+[)\]])?")
_QUOTED_COMMA = re.compile(rb'"([-+]?\d+),(\d+(?:[eE][-+]?\d+)?)"')
_SPLIT_FRACTION = re.compile(rb"(?:^|,)(?:-0,|0\d+(?:,|\s*$))")
_LOOKALIKES = (("−".encode(), b"-"), ("\u00a0".encode(), b" "), (b'"', b""))


def read_table(path: Path) -> Contents:
    with open_text(path) as file:
        text = file.read()
    if b"\0" in text[:1024]:
        raise InputError("it holds binary data, where text with x, y and z on each line was expected")
    if b'"' in text:
        text = _QUOTED_COMMA.sub(rb"\1.\2", text)
    for lookalike, plain in _LOOKALIKES:
        text = text.replace(lookalike, plain)

    title, delimiter = _title(text)
    body = text[sum(map(len, title)) :]
    if delimiter != b",":
        body = body.replace(b",", b".")
    sample = [line for line in islice(BytesIO(body), _SAMPLE) if _is_row(line, delimiter)]
    rows = [line.strip(b"\r\n").split(delimiter) for line in sample]
    if not rows:
        raise InputError("it holds headings, but no points")
    columns, units, channels, named = _columns(title, delimiter, rows)
    if delimiter == b"," and b"." not in b"".join(sample) and any(map(_SPLIT_FRACTION.search, sample)):
        raise InputError("commas stand both between the values and in them; save it with semicolons between")
    # A row that lost its last cells may have lost digits too, but a spreadsheet leaves empty cells out.
    width = max(columns) + 1 if delimiter else max(max(columns) + 1, min(map(len, rows[:-1] or rows)))
    points, colors = colored_rows(body, columns, channels, width, len(title) + 1, delimiter)
    counts = [line.strip() for line in title if line.strip().isdigit()]
    if path.suffix.lower() == ".pts" and counts and len(counts[-1]) < 20:
        points = promised_rows(points, int(counts[-1]))
    return Contents(points, units=units, colors=(from_fields if named else unnamed_colors)(colors))


def _title(text: bytes) -> tuple[list[bytes], bytes | None]:
    """The lines before the first point, and what stands between the values: None for white space."""
    title: list[bytes] = []
    for line in islice(BytesIO(text), _MAX_TITLE_LINES):
        if len(line) > _MAX_LINE:
            break
        for delimiter in (b";", b"|", b"\t", None, b","):
            if _is_row(line if delimiter == b"," else line.replace(b",", b"."), delimiter, line):
                while title and _is_damaged_row(title[-1], delimiter, line):
                    line = title.pop()
                cells = line.strip().split(delimiter)[line.startswith(delimiter or b"\0") :]
                numbered = delimiter and cells == [b"%d" % column for column in range(len(cells))]
                return [*title, line] if numbered else title, delimiter  # pandas heads columns 0, 1, 2
        title.append(line)
    raise InputError("no line at its start holds the three numbers x, y and z")


def _is_row(line: bytes, delimiter: bytes | None, original: bytes = b"") -> bool:
    """Whether a line holds at least three numbers, and few words beside them."""
    if line.lstrip().startswith((b"#", b"//")) or (delimiter is None and re.search(rb",\s|\s,", original)):
        return False
    cells = [cell for cell in line.split(delimiter) if cell.strip()]
    numbers = sum(map(_is_number, cells))
    return numbers >= 3 and (delimiter is not None or numbers > 2 * (len(cells) - numbers))


def _is_damaged_row(line: bytes, delimiter: bytes | None, row: bytes) -> bool:
    """Whether a line is shaped like the `row` after it, and so is no title, though it has a bad cell."""
    cells = line.split(delimiter)
    if line.lstrip().startswith((b"#", b"//", b"%")) or len(cells) != len(row.split(delimiter)):
        return False
    numbers = [cell for cell in cells if cell.strip() and _is_number(cell.replace(b",", b"."))]
    if not any(re.search(rb"\d", cell) for cell in numbers):
        return False  # words for holes alone
    measured = cells[0] in numbers or not all(cell.strip().isdigit() for cell in numbers)
    return measured and len(numbers) >= (1 if delimiter and cells[0] in numbers else 2)


def _is_number(cell: bytes) -> bool:
    try:
        number(cell)
    except ValueError:
        return False
    return True


def _columns(
    title: list[bytes], delimiter: bytes | None, rows: list[list[bytes]]
) -> tuple[list[int], str | None, list[int], bool]:
    """Those of x, y and z, their unit, those that may hold colour, and whether headings say that they do."""
    width, lines = len(rows[0]), [line for line in title if line.strip(b" \t\r\n,;|")]
    for line in reversed(lines):
        names = _headings(line, delimiter)
        if found := named_axes(names):
            # More headings than columns: the first ones are words of a comment. R's tables have one fewer.
            shift = min(max(len(names) - width, 0), *found[0])
            shift -= len(names) == width - 1 and _counts(rows, 0)
            axes, channels = ([column - shift for column in each] for each in (found[0], color_fields(names)))
            return axes, found[1], channels if len(channels) == 3 else [], True
    columns = [
        column
        for column in range(max(map(len, rows)))
        if 2
        * sum(bool(cell.strip()) and _is_number(cell) for row in rows for cell in row[column : column + 1])
        >= len(rows)
    ]
    if len(columns) > 3 and _counts(rows, columns[0]):
        del columns[0]
    if len(columns) < 3:
        raise InputError("it has no three columns of numbers")
    if lines and (delimiter in lines[-1] if delimiter else lines[-1].lstrip()[:1] not in b"#/%"):
        names = _headings(lines[-1], delimiter)
        if len(names) >= max(columns) + 1 and len(names) <= width + bool(delimiter):
            columns = unnamed_axes(names, columns)
    return columns[:3], None, columns[3:] if len(columns) == 6 else [], False


def _headings(line: bytes, delimiter: bytes | None) -> list[str]:
    line = line.lstrip(b"#/% ")
    cells = line.split(delimiter) if delimiter and delimiter in line else _WORD.findall(line)
    return [cell.decode("latin-1").strip().lower() for cell in cells]


def _counts(rows: list[list[bytes]], column: int) -> bool:
    """Whether a column numbers the rows."""
    cells = [row[column].strip() for row in rows if len(row) > column]
    counting = len(cells) > 2 and all(cell.isdigit() and len(cell) < 10 for cell in cells)
    return counting and cells[0] in (b"0", b"1") and bool((np.diff([int(n) for n in cells]) == 1).all())
