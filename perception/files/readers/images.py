"""Depth images: 16-bit PNG, and 16-bit or float TIFF."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING

import numpy as np

from ....common.errors import InputError
from .source import MAX_POINTS, Contents, check_size

if TYPE_CHECKING:
    from PIL.Image import Image

_FORMATS = ("PNG", "TIFF", "JPEG", "BMP", "PPM", "WEBP")
_NOT_DEPTH = {"1": "a black and white", "L": "an 8-bit", "LA": "an 8-bit", "P": "an 8-bit colour"}


def read_image(source: Path | IO[bytes]) -> Contents:
    with open_picture(source, "16-bit PNG or 16- or 32-bit TIFF") as image:
        if image.mode[0] not in "IF":
            raise InputError(
                f"this is {_NOT_DEPTH.get(image.mode, 'a colour')} picture, not depth; "
                "save the camera's depth itself, as a 16-bit PNG or a float TIFF"
            )
        return Contents(np.asarray(image), is_depth=True)


@contextmanager
def open_picture(
    source: Path | IO[bytes], expected: str = "PNG, JPEG, TIFF, BMP, PPM or WebP"
) -> Iterator["Image"]:
    """Whatever goes wrong while its pixels are read becomes an `InputError`."""
    from PIL import Image

    try:
        with warnings.catch_warnings(action="ignore"), Image.open(source, formats=_FORMATS) as image:
            check_size(points=image.width * image.height)
            yield image
    except Image.DecompressionBombError:
        raise InputError(f"its size is over the limit of {MAX_POINTS:,} points") from None
    except Image.UnidentifiedImageError:
        raise InputError(f"the image is damaged, or is no {expected}") from None
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"the image is damaged or cut off: {error}") from None
