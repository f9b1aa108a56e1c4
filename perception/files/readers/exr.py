"""Depth as OpenEXR, from renderers and from datasets of transparent objects."""

from pathlib import Path

import numpy as np

from ....common.errors import InputError
from .source import Contents, check_size


def read_exr(path: Path) -> Contents:
    import OpenEXR

    try:
        with path.open("rb") as file:
            for part in OpenEXR.File(file, header_only=True).parts:
                low, high = (corner.astype(float) for corner in part.header["dataWindow"])
                pixels = int(np.prod(high - low + 1))
                check_size(points=pixels, size=4 * pixels * len(part.header["channels"]))
            file.seek(0)
            channels = OpenEXR.File(file, separate_channels=True).channels()
            images = {name: channel.pixels for name, channel in channels.items()}
    except (InputError, MemoryError):
        raise
    except Exception:
        raise InputError("the OpenEXR image is damaged or cut off") from None
    return Contents(_depth_among(images), is_depth=True)


def _depth_among(images: dict[str, np.ndarray]) -> np.ndarray:
    """The channel that is named so, or the one that all but alpha repeat."""
    names = [name for name in images if name.lower().split(".")[-1] != "a"]
    chosen = (
        [name for name in names if "depth" in name.lower()]
        or [name for name in names if name == "Z" and "X" not in names]
        or [name for name in names if images[name].any()]
        or names
    )
    if not chosen or any(
        not np.array_equal(images[name], images[chosen[0]], equal_nan=True) for name in chosen
    ):
        raise InputError(
            f"its channels {', '.join(names)[:80]} differ, as those of colour or normals do; "
            "expected depth in one channel, or in one named Z"
        )
    return images[chosen[0]].astype(np.float32)
