"""Find a basket in a cloud, at any place and turn, from depth alone."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..area import Area
from ..basket import Basket
from ..cloud import Cloud
from ..geometry.render import render
from .axes import likely_axes
from .fit import fit_basket
from .outline import Outline, outlines_along
from .samples import Samples, take_samples

LEAST_RIM, LONE_WALL = 0.5, 0.2  # m that must show of all walls together, or of each if only two do
SEEN_THROUGH = {2: 0.09, 3: 0.2, 4: 0.35}  # of its walls at most, by the number that show
BROAD, BROKEN = 0.02, 0.05  # m: a rim so wide is never missed, and has no greater share of gaps
SQUARE, ROUND = 1.25, 0.3  # length over width, and the share of gaps in its rim, of a square around a bowl
SMALL = 0.3  # m: a shorter one may be a pot or an open box, among the objects on a table
MOSTLY, PLAIN = 0.55, 0.85  # of its rim: so much in sight outweighs a floor, and ends the search
LEVEL = np.cos(np.radians(8))
RIVALS = np.cos(np.radians(50))  # between two verticals. Further apart, one may be the normal of a wall
MOST_FITS = 8


def find_basket(
    cloud: Cloud, workspace: Area | ArrayLike | None = None, size: ArrayLike | None = None
) -> Basket | None:
    """The open container that shows the most rim, or None. `size` is its inside length, width and depth."""
    area = (
        workspace if workspace is None or isinstance(workspace, Area) else Area(np.asarray(workspace, float))
    )
    samples = take_samples(cloud, area)
    if samples is None:
        return None
    if not samples.views:
        samples = replace(samples, views=(render(samples.dense, cloud.viewpoint),))
    known = None if size is None else np.asarray(size, float)
    for outline in _likely_outlines(samples, cloud.up, known)[:MOST_FITS]:
        basket = fit_basket(samples, outline.rotation, outline, known)
        if basket is not None and _is_solid(basket, outline, samples, known is not None):
            return basket
    return None


def _likely_outlines(samples: Samples, up: np.ndarray | None, size: np.ndarray | None) -> list[Outline]:
    """The best first. Edges can line up in a slanted plane by chance, so a floor or a table has a say."""
    found, ups = [], []
    for axes in likely_axes(samples, up):
        flat = float(np.mean(samples.normals @ axes[:, 2] > LEVEL))
        ups.append((axes[:, 2], flat))
        flattest = max(share for other, share in ups if other @ axes[:, 2] > RIVALS)
        for outline in outlines_along(samples, axes, size):
            if _shows_enough(outline) and (flat > flattest / 3 or _in_sight(outline) > MOSTLY):
                found.append((outline.score * (0.5 + flat), outline))
        if any(_in_sight(outline) > PLAIN for _, outline in found):
            break
    return [outline for _, outline in sorted(found, key=lambda each: -each[0])]


def _in_sight(outline: Outline) -> float:
    """About what share of the way round it shows. None, unless every wall does."""
    return float(np.nan_to_num(outline.score / (2 * np.ptp(outline.bounds, axis=1).sum())))


def _shows_enough(outline: Outline) -> bool:
    """Two edges of objects easily pass for two walls, and so does the corner of a room, which has no rim."""
    lengths = outline.support[outline.support > 0]
    if len(lengths) > 2:
        return bool(lengths.sum() >= LEAST_RIM)
    return bool(lengths.min() >= LONE_WALL and outline.rim is not None and outline.rim.max() >= LONE_WALL)


def _is_an_object(basket: Basket, samples: Samples) -> bool:
    """Whether it is small, with more standing around it than in it."""
    if basket.size[0] > SMALL:
        return False
    normal, offset = basket.floor
    gaps = basket.wall_distance(samples.points[samples.points @ normal + offset > 0.015])
    around = np.sum((gaps < -0.04 - basket.rim) & (gaps > -SMALL))
    return bool(around > max(int(np.sum(gaps > 0.02)), 50))


def _is_solid(basket: Basket, outline: Outline, samples: Samples, expected: bool) -> bool:
    """No camera may have seen through much of its walls, nor between the boxes that its rim would be."""
    walls = int(np.count_nonzero(outline.support))
    if expected and walls > 2:
        return True  # even one of wire
    if not expected and _is_an_object(basket, samples):
        return False
    across = [replace(basket, rim=basket.rim * share).fence(0, 0.003) for share in (0.5, 1, 1.5)]
    warp = 0.008 + 2 * basket.clearance
    broken = min(float(samples.seen_through(rim, warp).mean()) for rim in across)
    if broken > BROKEN and (basket.rim > BROAD or walls == 2):
        return False
    if broken > ROUND and basket.size[0] < SQUARE * basket.size[1]:
        return False
    whole = _in_sight(outline) > PLAIN and broken < BROKEN  # its sides may be a lattice
    return bool(whole or samples.seen_through(basket.shell(0.015), 0.025).mean() < SEEN_THROUGH[walls])
