"""Recover the camera and the depth image that a cloud was made from, exactly."""

import numpy as np

from ...common.poses import pose, unit
from ..depth import DepthImage, Intrinsics
from ..geometry.render import is_solid

_SAMPLE = 1000
_FIT = 0.35  # pixels within which most points must land on their own
_MAX_SLOPE = 2.0  # of a ray to the optical axis
_BINS = 1 << 16  # over all slopes: enough for a focal length of 8,000 pixels
_MIN_FOCAL = 40  # pixels
_FACING = (np.eye(3), np.diag([1.0, -1, -1]), np.array([[0.0, -1, 0], [0, 0, -1], [1, 0, 0]]))
_RELIEF = 0.005  # m off the usual depth


def recover_view(points: np.ndarray, layout: np.ndarray | None) -> DepthImage | None:
    """`layout` marks the pixels of an organised cloud that hold the points, row by row.

    Without one, the points must still be in the camera's own frame: optical, y-up or x-forward.
    """
    if len(points) < 200:
        return None
    step = len(points) // _SAMPLE | 1
    sample = points[::step]
    if layout is not None:
        rows, columns = np.divmod(np.flatnonzero(layout)[::step], layout.shape[1])
        if (view := _from_layout(points, layout, sample, np.column_stack([columns, rows]))) is not None:
            return view
    for rotation in _facing(sample):
        if (view := _from_lattice(points, rotation)) is not None:
            return view
    return None


def _facing(points: np.ndarray) -> list[np.ndarray]:
    """The usual turns of a camera at the origin that have the points in front of it."""
    return [rotation for rotation in _FACING if np.mean(points @ rotation[2] > 0) > 0.95]


def _from_layout(
    points: np.ndarray, layout: np.ndarray, sample: np.ndarray, pixels: np.ndarray
) -> DepthImage | None:
    for rotation in (*_facing(sample), None):
        P = _fit_anywhere(sample, pixels) if rotation is None else _fit_at_origin(sample, pixels, rotation)
        landed = sample @ P[:, :3].T + P[:, 3]
        with np.errstate(all="ignore"):
            errors = np.abs(landed[:, :2] / landed[:, 2:] - pixels).max(axis=1)
        if np.mean((errors < _FIT) & (landed[:, 2] > 0)) > 0.9:
            break
    else:
        return None

    # P = K [R | t], and K is upper triangular: take R's rows from the bottom up.
    forward = P[2, :3]
    cx, cy = P[:2, :3] @ forward
    scaled = P[:2, :3] - np.outer((cx, cy), forward)
    (fx, fy), (right, down) = np.linalg.norm(scaled, axis=1), unit(scaled)
    if not min(fx, fy) > _MIN_FOCAL or abs(right @ down) > 1e-3:
        return None
    depth = np.full(layout.shape, np.nan, np.float32)
    along = points @ forward + P[2, 3]
    depth[layout] = np.where(along > 1e-3, along, np.nan)
    if np.cross(down, forward) @ right < 0:  # the rows are stored mirrored
        depth, cx = depth[:, ::-1].copy(), layout.shape[1] - 1 - cx
    rotation = np.column_stack([np.cross(down, forward), down, forward])
    T_world_camera = pose(rotation, np.linalg.solve(P[:, :3], -P[:, 3]))
    return DepthImage(depth, Intrinsics(*layout.shape[::-1], *map(float, (fx, fy, cx, cy))), T_world_camera)


def _fit_at_origin(points: np.ndarray, pixels: np.ndarray, rotation: np.ndarray) -> np.ndarray:
    """The 3 × 4 projection of a camera at the origin, turned so. This fit works on a bare plane too."""
    local, K = points @ rotation.T, np.eye(3)
    for axis in (0, 1):
        slopes = np.column_stack([local[:, axis] / np.maximum(local[:, 2], 1e-9), np.ones(len(local))])
        K[axis, [axis, 2]] = _trimmed_fit(slopes, pixels[:, axis])
    return np.column_stack([K @ rotation, np.zeros(3)])


def _fit_anywhere(points: np.ndarray, pixels: np.ndarray) -> np.ndarray:
    """The direct linear transform, scaled so that its third row gives depth. Zero for a bare plane."""
    centre, middle, spread = np.median(points, axis=0), pixels.mean(axis=0), pixels.std() + 1
    X, (u, v) = np.column_stack([points - centre, np.ones(len(points))]), ((pixels - middle) / spread).T
    X[:, :3] /= (size := np.median(np.abs(X[:, :3])) + 1e-9)
    rows = np.block([[X, 0 * X, -u[:, None] * X], [0 * X, X, -v[:, None] * X]])
    rows = unit(rows)
    for _ in range(3):
        strengths, vectors = np.linalg.eigh(rows.T @ rows)
        errors = np.abs(rows @ vectors[:, 0])
        rows = rows[errors <= 8 * np.median(errors)]
    P = vectors[:, 0].reshape(3, 4)
    if strengths[1] < max(10 * strengths[0], 1e-6) or np.linalg.norm(P[2, :3]) < 1e-9:
        return np.zeros((3, 4))
    P = np.array([[spread, 0, middle[0]], [0, spread, middle[1]], [0, 0, 1]]) @ P
    P = P @ pose(np.eye(3) / size, -centre / size)
    return P / np.copysign(np.linalg.norm(P[2, :3]), P[2] @ (*centre, 1))


def _trimmed_fit(terms: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Least squares that a few strays do not move."""
    keep = np.abs(terms[:, 0]) < _MAX_SLOPE
    for _ in range(3):
        fit = np.linalg.lstsq(terms[keep].T @ terms[keep], terms[keep].T @ values[keep])[0]
        errors = np.abs(terms @ fit - values)
        keep = errors <= 8 * np.median(errors)
    return fit


def _from_lattice(points: np.ndarray, rotation: np.ndarray) -> DepthImage | None:
    """In a camera's frame x/z and y/z take only the values of its pixels, in whatever order."""
    x, y, z = rotation @ points.T
    framed = np.maximum(np.abs(x), np.abs(y)) < _MAX_SLOPE * z
    if framed.mean() < 0.9:
        return None
    z = z[framed]
    relief = np.abs(z - np.median(z[::17])) > _RELIEF  # a level table drawn on a grid is a lattice by itself
    lens, places = [], []
    for slopes in (x[framed] / z, y[framed] / z):
        if (comb := _comb(slopes[:: len(slopes) // 20_000 | 1])) is None:
            return None
        exact = slopes * comb[0] + comb[1]
        place = np.rint(exact).astype(np.intp)
        if relief.any() and np.mean(np.abs(exact - place)[relief] < _FIT) < 0.9:
            return None
        lens.append((comb[0], comb[1] - int(place.min())))
        places.append(place - place.min())
    (fx, cx), (fy, cy), (u, v) = *lens, places
    width, height = int(u.max()) + 1, int(v.max()) + 1
    if width * height > 50 * len(z):
        return None
    depth = np.full((height, width), np.nan, np.float32)
    depth[v, u] = z
    if not is_solid(np.isfinite(depth), 0.2):
        return None  # thinned since
    return DepthImage(depth, Intrinsics(width, height, fx, fy, cx, cy), pose(rotation.T))


def _comb(slopes: np.ndarray) -> tuple[float, float] | None:
    """The least f, and its c, that make each f · slope + c whole: the first tall peak of the spectrum."""
    counts = np.bincount(((slopes / _MAX_SLOPE + 1) * (_BINS / 2)).astype(int), minlength=_BINS)
    spectrum = np.abs(np.fft.rfft(counts, 2 * _BINS)) / len(slopes)
    per_focal = int(4 * _MAX_SLOPE)
    spectrum[: _MIN_FOCAL * per_focal] = 0
    if spectrum.max() < 0.25:
        return None
    first = int(np.argmax(spectrum > 0.7 * spectrum.max()))
    focal = (first + np.argmax(spectrum[first : first + 10 * per_focal])) / per_focal
    centre = -np.angle(np.exp(2j * np.pi * focal * slopes).sum()) / (2 * np.pi)
    for _ in range(2):
        focal, centre = _trimmed_fit(
            np.column_stack([slopes, np.ones(len(slopes))]), np.rint(focal * slopes + centre)
        )
    places = focal * slopes + centre
    return (float(focal), float(centre)) if np.mean(np.abs(places - np.rint(places)) < _FIT) > 0.95 else None
