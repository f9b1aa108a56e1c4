"""Arrays that are slow to compute, kept in the user's cache folder."""

from collections.abc import Callable
from contextlib import suppress
from uuid import uuid4
from zipfile import BadZipFile

import numpy as np

from .folders import cache_folder

Arrays = dict[str, np.ndarray]


def is_cached(folder: str, key: str) -> bool:
    with suppress(OSError):
        return (cache_folder(folder) / f"{key}.npz").is_file()
    return False


def cached_arrays(folder: str, key: str, compute: Callable[[], Arrays]) -> Arrays:
    """What `compute` gives. A damaged entry, or a cache that cannot be written, only costs time."""
    with (
        suppress(OSError, ValueError, EOFError, BadZipFile),
        (cache_folder(folder) / f"{key}.npz").open("rb") as file,
    ):
        return dict(np.load(file))
    arrays = compute()
    with suppress(OSError):
        draft = cache_folder(folder) / f"{uuid4().hex}.npz"  # so that no other process reads half a file
        np.savez(draft, allow_pickle=False, **arrays)
        draft.replace(draft.with_stem(key))
    return arrays
