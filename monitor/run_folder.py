"""The folder in which a run leaves what it did."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryFile

from ..config.errors import InputError
from .log.layout import HEADER

SUMMARY_FILE = "summary.json"
SUMMARY_VERSION = 2
BENCH_FILE = "bench.json"
BENCH_VERSION = 1


@contextmanager
def make_run_folder(out: Path | None, tree: str) -> Iterator[Path]:
    """`out`, or a new folder under ``runs/``. A run never overwrites another: it moves into a subfolder."""
    taken = out is not None and any(any(out.glob(name)) for name in (SUMMARY_FILE, HEADER, BENCH_FILE))
    try:
        if out is None or taken:
            folder = _new_folder(out or Path("runs"), f"{time.strftime('%Y-%m-%d-%H%M%S')}-{tree}")
        else:
            (folder := out).mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError as error:
        cause = str(error.strerror).lower()
        raise InputError(
            f"{out or 'runs'}: cannot be the run's folder: {cause}; choose one with --out"
        ) from None
    try:
        yield folder
    finally:
        if folder != out:
            with suppress(OSError):
                folder.rmdir()  # only if the run never started, and left it empty


def _new_folder(parent: Path, name: str) -> Path:
    parent.mkdir(parents=True, exist_ok=True)
    for number in count(1):
        folder = parent / (name if number == 1 else f"{name}-{number}")
        with suppress(FileExistsError):
            folder.mkdir()
            break
    return folder
