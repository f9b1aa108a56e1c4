"""What the model is told of regions. Nothing in it depends on the frame, and all is about ±1."""

import numpy as np

from ...common.poses import frame_along, unit
from .chords import compare, free_space, gaps, surroundings
from .regions import SPECK, Regions, dot, outer

TOUCHING, RISE = 0, 1  # columns: whether they touch, and the sine of the slope from one to the other
COLOR_FEATURES = 12  # end the row of a pair, and are zero without colour
_CRUMB = 250  # points
_OFF_DIAGONAL_TWICE = np.array([1, 1, 1, 2, 2, 2])


def describe_pairs(regions: Regions, pairs: np.ndarray, borders: np.ndarray) -> np.ndarray:
    """One row for each pair, the smaller region first. `borders` are zero where they do not touch."""
    evidence, (a, b) = regions.evidence, pairs.T
    share = (regions.sizes[a] / (regions.sizes[a] + regions.sizes[b]))[:, None]

    def mixed(values: np.ndarray) -> np.ndarray:
        return share * values[a] + (1 - share) * values[b]

    offset, normals = regions.centre[b] - regions.centre[a], unit(regions.normal)
    towards, across = unit(offset), unit(np.cross(offset, normals[a] + normals[b]))
    union = mixed(regions.covariance) + share * (1 - share) * outer(offset)
    links = np.maximum(borders[:, :1], 1)
    middle = borders[:, 1:4] / links
    seam = borders[:, 4:10] / links - outer(middle)
    touching = borders[:, 0] > 0
    looks = compare(regions.points, regions.normals, regions.colors, regions.starts, pairs)
    levels, tint = regions.levels, np.abs(regions.color[a] - regions.color[b])
    axis_terms = _axis_terms(regions)
    shapes = _describe(regions, axis_terms)
    columns = [
        touching,
        towards @ evidence.up,
        shapes[a],
        shapes[b],
        _soft(_spreads(union), 0.005),
        _soft(_off_axis(mixed(axis_terms)), 0.002),
        free_space(regions, pairs),
        _soft(looks[:, :, 0], 0.001),
        _soft(looks[:, :, 2], 0.002),
        looks[:, :, 1],
        looks[:, :, 3],
        2 * looks[:, :, 5:].reshape(-1, 4),
        _soft(levels[a] - levels[b], 0.004),
        _soft(levels[a] - levels[b, ::-1], 0.004),
        _soft(gaps(regions.points, regions.starts, pairs), 0.01),
        _soft(np.sqrt(dot(offset, offset)), 0.02),
        dot(normals[a], normals[b]),
        dot(normals[a], towards),
        dot(normals[b], towards),
        *(
            _soft(_spread_along(covariance, direction), 0.005)
            for covariance in (regions.covariance[a], regions.covariance[b])
            for direction in (across, towards)
        ),
        _soft(np.abs(_ends(regions, a, across) - _ends(regions, b, across)), 0.003),
        _soft(borders[:, 0], 5),
        _soft(_spreads(seam)[:, 1:], 0.005),
        *(touching * _soft(dot(middle - regions.centre[end], towards), 0.01) for end in (a, b)),
        touching * _soft((middle - regions.centre[a]) @ evidence.up, 0.005),
        np.full(len(a), _coarseness(evidence.radius)),
        borders[:, 10:] / links,  # the last four of these begin the `COLOR_FEATURES`
        _soft(looks[:, :, 4], 0.03),
        _soft(tint, 0.04),
        _soft(regions.color_spread[pairs], 0.04),
        np.full(len(a), evidence.rgb is not None),
    ]
    return np.column_stack(columns).astype(np.float32)


def without_color(features: np.ndarray) -> np.ndarray:
    blank = features.copy()
    blank[:, -COLOR_FEATURES:] = 0
    return blank


def describe_crumbs(regions: Regions) -> tuple[np.ndarray, np.ndarray]:
    """The regions that are small enough to be a sensor's artefact at an edge, and a row for each."""
    evidence, small = regions.evidence, np.flatnonzero((regions.sizes >= SPECK) & (regions.sizes < _CRUMB))
    pairs = np.column_stack([np.repeat(small, len(regions)), np.tile(np.arange(len(regions)), len(small))])
    distances = gaps(regions.points, regions.starts, pairs).reshape(len(small), len(regions))
    larger = regions.sizes > 2 * regions.sizes[small, None]
    facing = [dot(regions.normals, unit(view.viewpoint - regions.points)) for view in evidence.views]
    columns = [
        _describe(regions, _axis_terms(regions))[small],
        _soft(distances.min(axis=1, where=larger, initial=0.15), 0.01),
        regions.mean(np.max(facing, axis=0))[small],
        *(regions.mean(surroundings(regions, pixels))[small] for pixels in (2, 5, 11)),
        np.full(len(small), _coarseness(evidence.radius)),
    ]
    return small, np.column_stack(columns).astype(np.float32)


def _coarseness(radius: float) -> float:
    """No more than the model was trained on: a network's guesses beyond that are wild."""
    return float(np.log(min(radius, 0.009) / 0.007))


def _describe(regions: Regions, axis_terms: np.ndarray) -> np.ndarray:
    """Each region by itself: its size, shape, attitude and height."""
    up, normals = regions.evidence.up, regions.normals
    itself = np.repeat(np.arange(len(regions))[:, None], 2, axis=1)
    size = np.sqrt(regions.covariance[:, :3].sum(axis=1)) + 1e-4
    columns = [
        np.log(regions.sizes / 100) / 2,
        _soft(_spreads(regions.covariance), 0.005),
        _soft(_spread_along(regions.covariance, up[None]), 0.005),
        2 * _spreads(regions.mean(outer(normals)))[:, :2],
        regions.normal @ up,
        regions.mean((normals @ up) ** 2),
        2 * regions.mean(dot(regions.arms, normals)) / size,  # under 0 in a hollow
        _soft(_off_axis(axis_terms), 0.002),
        _soft(regions.levels, 0.01),
        regions.mean(regions.roughness) / 0.0005,
        free_space(regions, itself)[:, 1:5:2],
    ]
    return np.column_stack(columns)


def _axis_terms(regions: Regions) -> np.ndarray:
    """The moments from which `_off_axis` finds how well normals meet one upright axis, as a vessel's do."""
    level = frame_along(regions.evidence.up)[:, :2]
    (x, y), (nx, ny) = ((regions.points - regions.points[0]) @ level).T, (regions.normals @ level).T
    return regions.mean(outer(np.column_stack([ny, -nx, x * ny - y * nx])))


def _off_axis(terms: np.ndarray) -> np.ndarray:
    """The root mean square of  (p − c) × n  about the best axis c, m."""
    aa, bb, cc, ab, ac, bc = terms.T
    aa, bb = aa + 1e-4, bb + 1e-4
    return np.sqrt(np.abs(cc - (bb * ac**2 - 2 * ab * ac * bc + aa * bc**2) / (aa * bb - ab**2)))


def _ends(regions: Regions, which: np.ndarray, directions: np.ndarray) -> np.ndarray:
    """Where each region would begin and end along a direction, if it filled that stretch evenly."""
    half = np.sqrt(3) * _spread_along(regions.covariance[which], directions)
    return dot(regions.centre[which], directions)[:, None] + half[:, None] * (-1, 1)


def _spread_along(covariance: np.ndarray, directions: np.ndarray) -> np.ndarray:
    return np.sqrt(np.abs(covariance * outer(directions) @ _OFF_DIAGONAL_TWICE))


def _spreads(covariance: np.ndarray) -> np.ndarray:
    """The standard deviations along the principal axes, least first: Cardano's roots outrun eigh."""
    xx, yy, zz, xy, xz, yz = covariance.T
    mean = (xx + yy + zz) / 3
    xx, yy, zz = xx - mean, yy - mean, zz - mean
    scale = np.sqrt((xx * xx + yy * yy + zz * zz + 2 * (xy * xy + xz * xz + yz * yz)) / 6) + 1e-15
    determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz)
    angles = np.arccos((determinant / (2 * scale * scale * scale)).clip(-1, 1)) / 3
    return np.sqrt(np.abs(mean + 2 * scale * np.cos(angles + np.pi * np.array([[2], [4], [0]]) / 3))).T


def _soft(values: np.ndarray, knee: float) -> np.ndarray:
    """Linear up to the `knee`, and logarithmic beyond."""
    return np.copysign(np.log1p(np.abs(values, dtype=np.float32) / np.float32(knee)), values) / 2
