"""The user's own segmentation: a label image, or a binary one."""

from pathlib import Path

import numpy as np

from ...common.errors import InputError
from .readers.images import open_picture
from .readers.npy import array_in
from .readers.source import about, first_bytes

_MAX_LABELS = 1000  # more values make a photograph or a depth image
_SOFT_LEVELS = 16  # greys, from which a mask may be a binary one with smoothed edges
_MIN_WHITE = 64  # a darker mask holds small label numbers, which a JPEG does not keep


def read_mask(source: str | Path | np.ndarray) -> np.ndarray:
    """H × W integers from a picture, a .npy or an array: 0 is no object.

    Numbers are kept as they are. Colours are numbered from 1, with black and transparent as 0.
    """
    if not isinstance(source, str | Path):
        return _labels(np.asarray(source))
    with about(path := Path(source)):
        if first_bytes(path).startswith(b"\x93NUMPY"):
            return _labels(array_in(path))
        with open_picture(path) as image:
            # An optimiser may reorder a palette, and then its colours count, not their numbers.
            reordered = image.mode == "P" and any((image.getpalette() or ())[:3])
            colored = image.mode not in ("1", "L", "P", "F") and image.mode[0] != "I"
            values, lossy = np.asarray(image), image.format in ("JPEG", "MPO")
            if colored or reordered:
                rgba = np.asarray(image.convert("RGBA"))
                values = (
                    rgba if colored or not (rgba[..., :3].any(axis=2) & (rgba[..., 3] > 0)).all() else values
                )
        if not lossy:
            return _labels(values)
        grey = values[..., :3].max(axis=2) if values.ndim == 3 else values
        if grey.any() and not _is_binary(grey):
            raise InputError("a JPEG blurs labels, and this is no black and white mask; save it as a PNG")
        return (grey > grey.max() / 2).astype(np.int64)


def _labels(values: np.ndarray) -> np.ndarray:
    if values.ndim == 3 and values.shape[2] in (3, 4) and values.dtype == np.uint8:
        values = _numbered(values)
    elif values.ndim == 3 and 1 in (values.shape[0], values.shape[2]):
        values = values[0] if values.shape[0] == 1 else values[..., 0]
    if values.ndim not in (1, 2) or values.dtype.kind not in "biuf":
        shape = " × ".join(map(str, values.shape))
        raise InputError(
            f"the mask is {shape} of {values.dtype.name}; expected H × W labels, 0 for no object"
        )
    if values.dtype.kind == "f" and ((values := np.nan_to_num(values, posinf=0, neginf=0)) % 1).any():
        raise InputError("the mask holds fractions; expected whole labels, so apply a threshold first")
    labels = np.maximum(values.astype(np.int64), 0)
    count = len(np.unique(labels))
    if count > _SOFT_LEVELS and labels.ndim == 2 and labels.max() == 255 and _is_soft(labels):
        return (labels > 127).astype(np.int64)
    if count > _MAX_LABELS:
        raise InputError(f"the mask has {count:,} different values, as a photograph has; expected labels")
    return labels


def _numbered(pixels: np.ndarray) -> np.ndarray:
    """One number for each colour. Grey keeps its value."""
    red, green, blue, *alpha = np.moveaxis(pixels.astype(np.int64), 2, 0)
    grey = (red == green).all() and (green == blue).all()
    codes = red if grey else red << 16 | green << 8 | blue
    if alpha and not alpha[0].all():
        if not codes.any() or len(np.unique(codes[alpha[0] > 0])) > _MAX_LABELS:
            return alpha[0]  # a cut-out
        codes = np.where(alpha[0] > 0, codes, 0)
    return codes if grey else np.searchsorted(np.union1d(codes, [0]), codes)


def _is_soft(labels: np.ndarray) -> bool:
    """Whether the values between 0 and 255 are those of a smoothed edge: none of them fills an area."""
    inner = labels[1:-1, 1:-1]
    flat = np.all(
        [
            inner == side
            for side in (labels[2:, 1:-1], labels[:-2, 1:-1], labels[1:-1, 2:], labels[1:-1, :-2])
        ],
        axis=0,
    )
    return bool(
        np.count_nonzero(flat & (inner % 255 > 0)) < 0.05 * np.count_nonzero(inner % 255)
    ) and _is_binary(labels)


def _is_binary(grey: np.ndarray) -> bool:
    """Whether the greys between black and white lie only in thin lines, as along blurred edges."""
    from scipy.ndimage import binary_erosion

    white = int(grey.max())
    between = (grey > 0.15 * white) & (grey < 0.7 * white)
    return white >= _MIN_WHITE and not binary_erosion(between, np.ones((4, 4))).any()
