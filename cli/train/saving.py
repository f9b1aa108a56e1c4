"""Writing a trained model."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...common.errors import InputError


def save_arrays(arrays: Mapping[str, Any], path: Path) -> None:
    """Replace an ``.npz`` file, or leave it as it was."""
    import numpy as np

    draft = path.with_suffix(".draft.npz")
    try:
        np.savez_compressed(draft, allow_pickle=False, **arrays)
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}") from None
