"""What a view shows that the same view of the empty scene did not."""

from dataclasses import dataclass

import numpy as np
import scipy

from ..depth import DepthImage
from ..segmentation.marks import Marks
from .drift import measure_drift

_THINNEST, _SOLID = 0.0012, 0.008  # m nearer than the background: the least that counts, and a sure object
_EDGE = 0.012  # m between nearby pixels of the background, which a shiver of the image may swap
_PLAY = 0.008  # m that a tote's wall may have been pushed aside without becoming an object
_SMALLEST = 1.5e-4  # m², of a thing that only a faint change shows
_NARROWEST_HOLE = 0.008  # m: a narrower patch with no return is a sensor's flicker
_CONTACT = 0.25  # of a faint patch's outline: with more on a solid thing, it is its shadow or a part of it
_OVERHEAD = 0.25  # m nearer: such a thing, the arm for one, casts a wide shadow that barely touches it
_SEEN_THROUGH = 0.005  # of the background: if more of it has gone, it has moved
_STILL = 0.1  # and if less of it is where it was
_REPAINTED = 0.3  # of the unmoved surface: if more has another colour, the light or the camera has changed
_DARKER, _BRIGHTER, _HUE = 0.35, 1.5, 0.12  # ratios of brightness that no shadow gives; and a shift of colour
_BLACK = 20  # of 255, added to each channel, as the colour of a dark pixel is noise


@dataclass(frozen=True, eq=False)
class Difference:
    marks: Marks  # what has appeared
    known: Marks  # 1 where the background tells whether something has
    empty: DepthImage
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Watch:
    """Masks over the image."""

    fixed: np.ndarray  # the background here must not have moved
    solid: np.ndarray  # what has come nearer here is an object
    faint: np.ndarray  # and here, also what only colour, a slight rise or a lack of depth shows


class Moved(Exception):
    """The background is no longer that of this view."""


def compare(view: DepthImage, empty: DepthImage, watch: Watch) -> Difference:
    """Both images have the same pixels."""
    now, before = view.depth.astype(np.float32), empty.depth.astype(np.float32)
    has, had = np.isfinite(now), np.isfinite(before)
    nearest = scipy.ndimage.minimum_filter(np.where(had, before, np.inf), 7)
    furthest = scipy.ndimage.maximum_filter(np.where(had, before, 0), 7)
    distance = float(np.median(before[had][::16]))
    pixel = distance / view.intrinsics.fx
    smooth = had & (furthest - nearest < max(_EDGE, 14 * pixel))
    gap = _blur(before - now, has & smooth, 5)
    drift, noise = measure_drift(np.where(watch.fixed, gap, np.nan))
    noise = noise * np.clip(np.nan_to_num(now) / distance, 1, 3) ** 2
    gap, nearer, further = gap - drift, nearest - now - drift, now + drift - furthest
    known = np.isfinite(nearest)

    sure = np.maximum(_SOLID, 6 * noise)
    both = has & had & watch.fixed
    solid = _open(known & (np.fmax(gap, nearer) > sure) & (nearer > sure / 2), 3)
    gone = _open(both & (np.fmax(-gap, further) > sure) & (further > sure / 2), 3)
    still = both & ~solid
    if gone.sum() > _SEEN_THROUGH * both.sum() or still.sum() <= _STILL * both.sum():
        raise Moved

    width = round(2 * _PLAY / pixel) | 1
    play = scipy.ndimage.minimum_filter(nearest, width) - now - drift
    floor = scipy.ndimage.minimum_filter(watch.faint, width)
    solid &= watch.solid & (floor | (play > sure))
    risen = solid | _open(watch.solid & (gap > np.maximum(_THINNEST, 4 * noise)), 3)
    lost = _open(~has & scipy.ndimage.minimum_filter(had, 5), max(3, round(_NARROWEST_HOLE / pixel)))
    painted = _repainted(view, empty)
    warnings: tuple[str, ...] = ()
    if np.sum(painted & still) > _REPAINTED * still.sum():
        painted = np.zeros_like(painted)
        warnings = ("the background's colours are not used: the light has changed, or the camera has moved",)
    overhead = _open(has & (~known | (nearer > _OVERHEAD)), 5)
    regions = _regions(solid, risen, (risen | lost | (painted & had)) & floor, overhead, _SMALLEST / pixel**2)
    if view.color is not None and empty.color is not None and not warnings:
        known |= ~scipy.ndimage.maximum_filter(painted, 9)
    return Difference(Marks(view, regions), Marks(view, known.astype(int)), empty, warnings)


def _regions(
    solid: np.ndarray, risen: np.ndarray, faint: np.ndarray, overhead: np.ndarray, fewest: float
) -> np.ndarray:
    """Number what is solid, with its fringe; and each faint patch that is large and stands apart."""
    around = scipy.ndimage.maximum_filter(solid, 7)
    patches, count = scipy.ndimage.label(faint & ~around)
    outline = (patches > 0) & ~scipy.ndimage.minimum_filter(patches > 0, 3)
    areas, lengths, contacts = (
        np.bincount(patches[where], minlength=count + 1)
        for where in (patches > 0, outline, outline & scipy.ndimage.maximum_filter(around, 3))
    )
    shaded = np.bincount(patches[scipy.ndimage.maximum_filter(overhead, 21)], minlength=count + 1) > 0
    apart = ((areas > fewest) & (contacts < _CONTACT * lengths) & ~shaded)[patches]
    things, number = scipy.ndimage.label(risen & ~apart)
    real = np.bincount(things[solid], minlength=number + 1) > fewest / 2
    return np.where(apart, patches + number, things * real[things])


def _repainted(view: DepthImage, empty: DepthImage) -> np.ndarray:
    """Where the colour has changed by more than exposure or a shadow would explain."""
    if view.color is None or empty.color is None:
        return np.zeros(view.depth.shape, bool)
    now, before = (
        scipy.ndimage.uniform_filter(image[::2, ::2].astype(np.float32), (2, 2, 1)) + _BLACK
        for image in (view.color, empty.color)
    )
    now /= np.median((now / before)[::4, ::4], axis=(0, 1))
    bright, was = now.sum(axis=2), before.sum(axis=2)
    hue = np.abs(now / bright[..., None] - before / was[..., None]).sum(axis=2)
    changed = (bright < _DARKER * scipy.ndimage.minimum_filter(was, 3)) | (hue > _HUE)
    changed = _open(changed | (bright > _BRIGHTER * scipy.ndimage.maximum_filter(was, 3)), 3)
    return changed.repeat(2, 0).repeat(2, 1)[: view.depth.shape[0], : view.depth.shape[1]]


def _blur(values: np.ndarray, valid: np.ndarray, size: int) -> np.ndarray:
    """The mean of the valid values around each valid one, and NaN elsewhere."""
    total = scipy.ndimage.uniform_filter(np.where(valid, values, 0), size)
    return total / np.where(valid, scipy.ndimage.uniform_filter(valid.astype(np.float32), size), np.nan)


def _open(pixels: np.ndarray, size: int) -> np.ndarray:
    """Without the parts that are narrower than `size`."""
    return scipy.ndimage.maximum_filter(scipy.ndimage.minimum_filter(pixels, size | 1), size | 1)
