"""Files that are written whole or not at all, and arrays in them."""

import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any
from uuid import uuid4
from zipfile import BadZipFile

from .errors import InputError

# What reading an .npz file raises, if it is missing, damaged, or holds other arrays than it should.
UNREADABLE = (OSError, EOFError, BadZipFile, zlib.error, ValueError, TypeError, LookupError)


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` once it is complete, so that nobody ever reads half of one."""
    draft = path.with_name(f".{uuid4().hex}.part")
    try:
        with draft.open("wb") as file:
            yield file
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def save_arrays(arrays: Mapping[str, Any], path: Path) -> None:
    """Replace an ``.npz`` file, or leave it as it was."""
    import numpy as np

    with replacing(path) as file:
        np.savez_compressed(file, allow_pickle=False, **arrays)


def load_arrays(path: Path) -> dict[str, Any]:
    """All of an ``.npz`` file. Raises one of `UNREADABLE`."""
    import numpy as np

    with path.open("rb") as file:  # numpy would leave a damaged file open
        return dict(np.load(file))


@contextmanager
def model_arrays(path: Path, name: str, version: int) -> Iterator[dict[str, Any]]:
    """Those of the model that ``grasptree train NAME`` makes. One that the block misses is an error too."""
    try:
        data = load_arrays(path)
        if data["format"] != version:
            raise InputError(f"{path}: a model of format {data['format']}; this version reads {version}")
        yield data
    except UNREADABLE:
        raise InputError(f"{path}: this is no {name} model; `grasptree train {name}` makes one") from None
