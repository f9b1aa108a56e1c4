"""Make a solid of a mesh that may have holes, flipped faces or overlapping pieces."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ...common.errors import InputError
from ...common.poses import pose
from ...grasping.shape.solid import Solid

WELD = 1e-6  # of the mesh's size: vertices this close are one
MOST_PATCHED = 0.3  # of the closed surface
THINNEST = 1e-3  # of its size: the least mean thickness that counts as a volume
FUSING_CELLS = 600_000


class UnusableShape(InputError):
    """No trustworthy solid can be made of a mesh or a view."""


def repair(vertices: np.ndarray, faces: np.ndarray) -> Solid:
    """A closed mesh that faces outwards. `UnusableShape` says why there is none."""
    vertices, faces = _welded(np.asarray(vertices, float), np.asarray(faces, int))
    size = float(np.linalg.norm(np.ptp(vertices, axis=0)))
    solid, shells = _outward(*_patched(vertices, _wound_alike(faces)))
    area = solid.areas.sum()
    if 2 * solid.volume <= THINNEST * size * area:
        raise UnusableShape("the mesh encloses no volume")
    patched = solid.areas[len(faces) :].sum() / area
    if patched > MOST_PATCHED:
        raise UnusableShape(f"the mesh is too open to be closed: {patched:.0%} of its surface is missing")
    branching = np.unique(_edge_keys(solid.faces), return_counts=True)[1].max() > 2
    return _fused(solid) if shells > 1 or branching else solid


def _welded(vertices: np.ndarray, faces: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    corners = vertices[faces[np.isfinite(vertices).all(axis=1)[faces].all(axis=1)]].reshape(-1, 3)
    if len(corners):
        rounded = np.round((corners - corners[0]) / (WELD * np.ptp(corners, axis=0).max() + 1e-15))
        keys = rounded.astype(np.int64) @ np.array([1 << 42, 1 << 21, 1])
        _, first, faces = np.unique(keys, return_index=True, return_inverse=True)
        faces = faces.reshape(-1, 3)
        faces = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]
    if not len(corners) or not len(faces):
        raise UnusableShape("the mesh has no face with an area")
    return corners[first], _once_each(faces)


def _once_each(faces: np.ndarray) -> np.ndarray:
    """Two faces back to back stay, as the wall between two pieces, unless the whole mesh is two-sided."""
    ordered = np.sort(faces, axis=1) @ np.array([1 << 42, 1 << 21, 1])
    single = np.unique(ordered, return_index=True)[1]
    if len(single) < 0.55 * len(faces):
        return faces[single]
    rising = (faces < np.roll(faces, -1, axis=1)).sum(axis=1) == 2
    return faces[np.unique(np.where(rising, ordered, -ordered), return_index=True)[1]]


def _edges(faces: np.ndarray) -> np.ndarray:
    """3N × 2, in the order of the faces."""
    return np.stack([faces, np.roll(faces, -1, axis=1)], axis=2).reshape(-1, 2)


def _edge_keys(faces: np.ndarray) -> np.ndarray:
    return np.sort(_edges(faces), axis=1) @ np.array([1 << 32, 1])


def _linked(pairs: np.ndarray, count: int) -> np.ndarray:
    graph = coo_array((np.ones(len(pairs), bool), tuple(pairs.T)), shape=(count, count))
    return connected_components(graph, directed=False)[1]


def _wound_alike(faces: np.ndarray) -> np.ndarray:
    """Turn the faces that disagree with most of their sheet.

    A graph holds each face twice, as it is and turned over. Its components are the sheets' two windings.
    """
    edges, count = _edges(faces), len(faces)
    _, which, uses = np.unique(_edge_keys(faces), return_inverse=True, return_counts=True)
    order = np.argsort(which, kind="stable")
    a, b = order[uses[which[order]] == 2].reshape(-1, 2).T
    clash = edges[a, 0] == edges[b, 0]
    links = np.column_stack([a // 3, b // 3 + count * clash])
    kept, turned = _linked(np.vstack([links, (links + count) % (2 * count)]), 2 * count).reshape(2, -1)
    votes = np.bincount(kept, minlength=2 * count) + np.arange(2 * count) / (2 * count)
    return np.where((votes[turned] > votes[kept])[:, None], faces[:, ::-1], faces)


def _patched(vertices: np.ndarray, faces: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Close each hole with a fan about its middle."""
    _, first, uses = np.unique(_edge_keys(faces), return_index=True, return_counts=True)
    rim = _edges(faces)[first[uses == 1]]
    _, hole = np.unique(_linked(rim, len(vertices))[rim[:, 0]], return_inverse=True)
    sums = np.column_stack([np.bincount(hole, along) for along in vertices[rim[:, 0]].T])
    fans = np.column_stack([rim[:, ::-1], len(vertices) + hole])
    return np.vstack([vertices, sums / np.bincount(hole)[:, None]]), np.vstack([faces, fans])


def _outward(vertices: np.ndarray, faces: np.ndarray) -> tuple[Solid, int]:
    """With every shell that was inside out put right, and the number of shells."""
    shell = _linked(_edges(faces), len(vertices))[faces[:, 0]]
    inside_out = np.bincount(shell, Solid(vertices, faces).tetrahedra)[shell] < 0
    return Solid(vertices, np.where(inside_out[:, None], faces[:, ::-1], faces)), len(np.unique(shell))


def _fused(solid: Solid) -> Solid:
    """One skin around pieces that touch or overlap."""
    low, extents = solid.vertices.min(axis=0), np.ptp(solid.vertices, axis=0)
    cell = float(extents.prod() / FUSING_CELLS) ** (1 / 3)
    cell = max(cell, np.sqrt(solid.areas.sum() / 30_000))  # bounds the number of faces
    filled = solid.voxels(low, cell, tuple((extents / cell).astype(int) + 1))
    fused = Solid.from_voxels(filled, cell, pose(position=low))
    if not len(fused.faces):
        raise UnusableShape("the mesh's pieces are too thin to enclose a volume")
    return fused
