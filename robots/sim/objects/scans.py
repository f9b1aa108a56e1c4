"""Objects from mesh files. Splitting one into convex pieces takes seconds, so the result is cached."""

import csv
import hashlib
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

import numpy as np

from ....common.cache import Arrays, cached_arrays, is_cached
from ....common.errors import InputError
from ..model import ObjectModel

FORMAT = 1
CACHE = "objects"
FLAT = 1e-4  # m of thickness under which a mesh has no inside


def mesh_files(folder: Path) -> list[Path]:
    """The meshes in a folder, by name. A single file stands for a folder that holds only it."""
    from ....perception.files.meshes import MESH_SUFFIXES

    if not folder.exists():
        raise InputError(f"{folder}: there is no such folder of objects")
    try:
        found = sorted(folder.iterdir()) if folder.is_dir() else [folder]
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {(error.strerror or str(error)).lower()}") from None
    files = [file for file in found if file.suffix.lower() in MESH_SUFFIXES and file.name[0] != "."]
    if not files:
        raise InputError(f"{folder}: no mesh is there; the formats are {', '.join(MESH_SUFFIXES)}")
    return files


def load_scan(path: Path) -> ObjectModel:
    """A mesh file at its own size and in its own axes, of which z is taken to be up."""
    return _load(path, _key(path))


def index_entry(path: Path) -> dict[str, str]:
    """A mesh's row of the index.csv beside it, whose first column has the files' names less their endings."""
    if not (index := path.parent / "index.csv").is_file():
        return {}
    rows = csv.DictReader(index.read_text(errors="replace").splitlines())
    return next((row for row in rows if next(iter(row.values())) == path.stem), {})


def prepare(files: Iterable[Path], workers: int | None = None) -> None:
    """Fill the cache on all cores, and show the progress. With a full cache this does nothing."""
    from ....common.workers import parallel_map

    missing = [file for file in files if not is_cached(CACHE, _key(file))]
    if missing:
        list(parallel_map(load_scan, missing, workers, progress="Splitting meshes into convex pieces, once"))


def _key(path: Path) -> str:
    try:
        return f"{FORMAT}-{hashlib.sha256(path.read_bytes()).hexdigest()[:32]}"
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {(error.strerror or str(error)).lower()}") from None


@lru_cache(maxsize=256)
def _load(path: Path, key: str) -> ObjectModel:
    stored = cached_arrays(CACHE, key, lambda: _measure(path))
    pieces = tuple(np.split(stored["corners"], np.cumsum(stored["counts"])[:-1]))
    return ObjectModel(path.stem, stored["vertices"], stored["faces"], pieces, stored["extents"])


def _measure(path: Path) -> Arrays:
    from trimesh.bounds import oriented_bounds

    from ....perception.files.meshes import read_mesh
    from .decompose import convex_pieces

    mesh = read_mesh(path)
    vertices, faces = np.array(mesh.vertices), np.array(mesh.faces, np.int32)
    if len(vertices) < 4 or np.linalg.eigvalsh(np.cov(vertices.T))[0] < FLAT**2:
        raise InputError(f"{path}: the mesh is flat, so it cannot be an object; sizes are in metres")
    pieces = convex_pieces(vertices, faces)
    return {
        "vertices": vertices,
        "faces": faces,
        "corners": np.concatenate(pieces),
        "counts": np.array([len(piece) for piece in pieces]),
        "extents": np.sort(oriented_bounds(mesh)[1]),
    }
