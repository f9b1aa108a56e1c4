"""A mesh as convex pieces, which is how MuJoCo collides it."""

import numpy as np
from scipy.spatial import ConvexHull

# Both are in halves of the mesh's longest side.
CONCAVITY = 0.06  # the deepest dent that a piece may bridge
TOLERANCE = 0.005  # what a piece may lose when its corners are thinned


def convex_pieces(vertices: np.ndarray, faces: np.ndarray) -> list[np.ndarray]:
    """The corners of each piece, in the mesh's own frame. A concave mesh takes seconds."""
    low, high = vertices.min(axis=0), vertices.max(axis=0)
    centre, scale = (low + high) / 2, (high - low).max() / 2
    unit = (vertices - centre) / scale
    pieces = [unit] if _nearly_convex(unit, faces) else _coacd(unit, faces)
    return [_thinned(piece) * scale + centre for piece in pieces if _solid(piece)]


def _nearly_convex(vertices: np.ndarray, faces: np.ndarray) -> bool:
    hull = ConvexHull(vertices)
    volume = abs(np.linalg.det(vertices[faces] - vertices.mean(axis=0)).sum()) / 6
    probes = vertices[faces[:: len(faces) // 2000 + 1]].mean(axis=1)
    depths = -(probes @ hull.equations[:, :3].T + hull.equations[:, 3]).max(axis=1)
    return bool(depths.max() < CONCAVITY and volume > 0.85 * hull.volume)


def _coacd(vertices: np.ndarray, faces: np.ndarray) -> list[np.ndarray]:
    import coacd

    coacd.set_log_level("error")
    parts = coacd.run_coacd(
        coacd.Mesh(vertices, faces),
        threshold=CONCAVITY,
        resolution=600,
        mcts_nodes=5,  # a shallow search: ten times quicker than CoACD's own, for a few more pieces
        mcts_iterations=20,
        mcts_max_depth=2,
    )
    return [corners for corners, _ in parts]


def _solid(corners: np.ndarray) -> bool:
    """MuJoCo refuses a sliver."""
    return len(corners) >= 4 and np.linalg.eigvalsh(np.cov(corners.T))[0] > 1e-3**2


def _thinned(corners: np.ndarray) -> np.ndarray:
    """Few corners with nearly the same hull: it collides faster, and a scanned flat side becomes one face."""
    corners = corners[ConvexHull(corners).vertices]
    axes = np.linalg.eigh(np.cov(corners.T))[1]
    directions = (np.array(list(np.ndindex(3, 3, 3))) - 1) @ axes.T
    kept = np.unique((corners @ directions.T).argmax(axis=0))
    while len(kept) >= 4:
        planes = ConvexHull(corners[kept], qhull_options="QJ").equations
        outside = corners @ planes[:, :3].T + planes[:, 3]
        missed = outside.argmax(axis=0)[outside.max(axis=0) > TOLERANCE]
        if not len(missed):
            return corners[kept]
        kept = np.union1d(kept, missed)
    return corners
