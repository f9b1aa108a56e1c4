"""Bring a badly calibrated view onto another: point-to-plane ICP of its pose and its depth scale.

Open3D's point-to-plane ICP has no scale, and its point-to-point one shrinks a view of partial overlap.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from ...common.poses import pose, unit
from ..depth import DepthImage
from ..geometry.voxels import voxel_downsample
from .units import sample_of

_VOXEL, _NEIGHBOURS = 0.008, 12  # m between the points that are matched, and how many give a normal
_REACHES = np.geomspace(0.06, 0.012, 30)  # m within which points are matched, in each round
_MIN_COSINE = 0.7  # between the normals of matched points
_DAMPING = 1e-4  # keeps a view from sliding or turning along surfaces that do not hold it
_MATCHED = 0.006  # m from the other's surface, for a point that counts as lying on it
_SLACK, _CONTRADICTED = 0.02, 0.3  # m by which views may differ, and the share of points that may differ more
_CONFIRMED = 0.15  # of the raised points; most show sides that the other view cannot see
_MAX_SCALE, _MAX_TURN, _MAX_SHIFT = 0.25, np.radians(10), 0.15  # as a logarithm, in rad and in m


@dataclass(frozen=True, eq=False)
class Correction:
    """Of a camera, about its own position."""

    scale: float  # of its depths
    turn: np.ndarray  # 3 × 3, in the world's axes
    shift: np.ndarray  # m

    @property
    def angle(self) -> float:
        return float(Rotation.from_matrix(self.turn).magnitude())

    def apply(self, view: DepthImage) -> DepthImage:
        T_world_camera = pose(self.turn @ view.T_world_camera[:3, :3], view.viewpoint + self.shift)
        return replace(view, depth=view.depth * np.float32(self.scale), T_world_camera=T_world_camera)

    def __str__(self) -> str:
        shift, angle = np.linalg.norm(self.shift) * 1000, np.degrees(self.angle)
        return f"depth × {self.scale:.3f}, moved {shift:.0f} mm, turned {angle:.1f}°"


def sees_through(view: DepthImage, other: DepthImage) -> float:
    """How far, m, if it does so at many of the points that both have in sight. Else 0."""
    gaps = _gaps(view, sample_of(other.points()))
    wide = gaps[gaps > _SLACK]
    return float(np.median(wide)) if len(wide) > max(_CONTRADICTED * len(gaps), 100) else 0.0


def register(view: DepthImage, fixed: DepthImage) -> Correction | None:
    """What brings `view` onto `fixed`, or None if no likely error of calibration does.

    ICP starts from each usual cause: the position, and the depth scale.
    """
    (points, normals), (targets, target_normals) = _surface(view), _surface(fixed)
    rays, tree = points - view.viewpoint, KDTree(targets)
    depths = (targets - view.viewpoint) @ view.T_world_camera[:3, 2]
    ratio = float(np.nanmedian(depths / (depths + view.ahead(targets))))
    main_normal = unit(np.median(normals, axis=0))
    shift = (ratio - 1) * np.median(rays @ main_normal) * main_normal
    fits = [
        _icp(rays, normals, tree, target_normals, scale, eye)
        for scale, eye in ((1.0, view.viewpoint + shift), (ratio, view.viewpoint))
    ]
    _, scale, turn, eye = max(fits, key=lambda fit: fit[0])
    correction = Correction(scale, turn, eye - view.viewpoint)
    if (
        abs(np.log(scale)) > _MAX_SCALE
        or correction.angle > _MAX_TURN
        or np.linalg.norm(correction.shift) > _MAX_SHIFT
    ):
        return None
    moved = correction.apply(view)
    return (
        correction if _confirms(moved, fixed, main_normal) and _confirms(fixed, moved, main_normal) else None
    )


def _confirms(view: DepthImage, other: DepthImage, main_normal: np.ndarray) -> bool:
    """Any two views of a table can be made to agree on it, so what rises from it must agree too."""
    points = sample_of(other.points(), 20_000)
    levels = points @ main_normal
    gaps = _gaps(view, points[levels > np.median(levels) + _SLACK])
    agreed = int(np.count_nonzero(np.abs(gaps) < _SLACK / 2))
    return agreed > max(_CONFIRMED * len(gaps), 20) and not sees_through(view, other)


def _gaps(view: DepthImage, points: np.ndarray) -> np.ndarray:
    """How far a view sees beyond each of the points that it has in sight, m."""
    gaps = view.ahead(points)
    return gaps[np.isfinite(gaps)]


def _surface(view: DepthImage) -> tuple[np.ndarray, np.ndarray]:
    """Evenly spaced points, and their normals towards the camera."""
    points = voxel_downsample(view.points(), _VOXEL)[0]
    near = points[KDTree(points).query(points, min(_NEIGHBOURS, len(points)))[1]]
    near -= near.mean(axis=1, keepdims=True)
    normals = np.linalg.eigh(near.transpose(0, 2, 1) @ near)[1][..., 0]
    return points, normals * np.sign(np.sum(normals * (view.viewpoint - points), axis=1, keepdims=True))


def _icp(
    rays: np.ndarray,
    normals: np.ndarray,
    tree: KDTree,
    target_normals: np.ndarray,
    scale: float,
    eye: np.ndarray,
) -> tuple[int, float, np.ndarray, np.ndarray]:
    """Minimise Σ (n · (eye + scale · turn · ray - target))². Gives the count of matched points first."""
    turn, step = np.eye(3), len(rays) // 4000 | 1
    rays, normals = rays[::step], normals[::step]
    for reach in _REACHES:
        moved = scale * rays @ turn.T
        distances, nearest = tree.query(eye + moved, distance_upper_bound=reach)
        nearest %= tree.n
        n = target_normals[nearest]
        pairs = np.isfinite(distances) & (np.sum(n * (normals @ turn.T), axis=1) > _MIN_COSINE)
        errors = np.sum(n * (eye + moved - tree.data[nearest]), axis=1)[pairs]
        J = np.column_stack([np.cross(moved, n), n, np.sum(moved * n, axis=1)])[pairs]
        weighted = J.T / (1 + (3 * errors / reach) ** 2)
        prior, turned = _DAMPING * (len(J) + 1), np.pad(Rotation.from_matrix(turn).as_rotvec(), (0, 4))
        change = -np.linalg.solve(weighted @ J + prior * np.eye(7), weighted @ errors + prior * turned)
        turn = Rotation.from_rotvec(change[:3]).as_matrix() @ turn
        eye, scale = eye + change[3:6], scale * float(np.exp(change[6]))
    return int(np.count_nonzero(np.abs(errors) < _MATCHED)), scale, turn, eye
