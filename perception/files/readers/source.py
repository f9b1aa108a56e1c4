"""What all the readers share: the limits, opening a file, and the form in which they answer."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from ....common.errors import InputError
from ....common.text import read_text

if TYPE_CHECKING:
    from ..camera.lens import Calibration

MAX_POINTS = 50_000_000
MAX_BYTES = 2_000_000_000
_MAX_HEADER_LINES, _MAX_LINE = 1000, 65_536


@dataclass(frozen=True, eq=False)
class Contents:
    """A file's numbers as they stand in it: N × 3 or H × W × 3 points, or H × W depths."""

    values: np.ndarray
    is_depth: bool = False
    units: str | None = None  # if the file names them
    viewpoint: np.ndarray | None = None  # what the file claims, which may be untrue
    calibration: "Calibration | None" = None
    has_faces: bool = False
    colors: np.ndarray | None = None  # three bytes for each point or depth, in their order

    @property
    def shape(self) -> tuple[int, ...]:
        """H × W of an image or an organised cloud, and N of a list of points."""
        return self.values.shape if self.is_depth else self.values.shape[:-1]


@contextmanager
def about(path: Path | str) -> Iterator[None]:
    """Put the file's name before each complaint, and make complaints of the system's errors."""
    try:
        yield
    except InputError as error:
        raise InputError(str(error) if str(error).startswith(f"{path}:") else f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {(error.strerror or str(error)).lower()}") from None
    except MemoryError:
        raise InputError(f"{path}: there is not enough memory to read it") from None


def first_bytes(path: Path) -> bytes:
    """The start of a file, once it is known to be a real one."""
    if not path.is_file():
        raise InputError("it is not a regular file" if path.exists() else "there is no such file")
    with path.open("rb") as file:
        start = file.read(1024)
    if not start:
        raise InputError("the file is empty")
    if start.removeprefix(codecs.BOM_UTF8).startswith(b"version https://git-lfs"):
        raise InputError("this is a Git LFS pointer, not the data; fetch that with 'git lfs pull'")
    return start


def check_size(points: int = 0, size: int = 0) -> None:
    """Refuse what is, or says that it is, too large. Call it before making room for anything."""
    if points > MAX_POINTS:
        raise InputError(f"{points:,} points are over the limit of {MAX_POINTS:,}")
    if size > MAX_BYTES:
        raise InputError(f"{size / 1e9:,.1f} GB of data are over the limit of {MAX_BYTES / 1e9:g} GB")


def open_text(path: Path) -> BinaryIO:
    """A file that starts as text, past its byte-order mark, with ASCII characters as single bytes."""
    start = first_bytes(path)
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in start[:2]:
        return BytesIO(read_text(path, MAX_BYTES).encode())
    if b"\r" in start and b"\n" not in start:
        return BytesIO(path.read_bytes().removeprefix(codecs.BOM_UTF8).replace(b"\r", b"\n"))
    file = path.open("rb")
    file.seek(len(codecs.BOM_UTF8) if start.startswith(codecs.BOM_UTF8) else 0)
    return file


def header_lines(file: BinaryIO, last: str) -> list[list[str]]:
    """The words of each line, up to and with the one that starts with `last`."""
    lines: list[list[str]] = []
    while len(lines) < _MAX_HEADER_LINES and (line := file.readline(_MAX_LINE)):
        lines.append(line.decode("latin-1").lower().split() or ["#"])
        if lines[-1][0] == last.lower():
            return lines
    raise InputError(f"the header has no {last} line: the file is cut off, or of another format")


def whole_number(word: str, what: str) -> int:
    if not (word.isascii() and word.isdigit() and len(word) < 30):
        raise InputError(f"{what} in the header must be a whole number, not {word[:30]!r}")
    return int(word)


def read_exactly(file: BinaryIO, size: int) -> bytes:
    here = file.tell()
    left = file.seek(0, 2) - here
    if left < size:
        raise InputError(f"the file is cut off: it holds {left:,} of the {size:,} bytes of its data")
    file.seek(here)
    return file.read(size)


def gather(data: bytes | np.ndarray, count: int, fields: list[tuple[np.dtype, int, int]]) -> np.ndarray:
    """A column of floats for each field, which is given as its type, its first byte and its step in bytes."""
    points = np.empty((count, len(fields)), np.result_type(np.float32, *(kind for kind, _, _ in fields)))
    with np.errstate(invalid="ignore"):
        for axis, (kind, offset, step) in enumerate(fields if count else ()):
            points[:, axis] = np.ndarray(count, kind, data, offset, (step,))
    return points
