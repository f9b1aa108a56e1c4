"""Where grasptree keeps things for a user: never beside their data."""

import os
from pathlib import Path

from platformdirs import user_cache_path, user_data_path


def cache_folder(name: str) -> Path:
    """A folder for what can be computed again. ``GRASPTREE_CACHE`` moves it."""
    folder = Path(os.environ.get("GRASPTREE_CACHE") or user_cache_path("grasptree")) / name
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def data_folder() -> Path:
    """The folder for what was learned and must last. ``GRASPTREE_DATA`` moves it."""
    return Path(os.environ.get("GRASPTREE_DATA") or user_data_path("grasptree"))
