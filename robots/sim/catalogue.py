"""Which objects go into a scene, and at what size."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from ...config.errors import InputError
from ...config.hand import HandSpec
from ...config.scene import SceneSpec
from .families import LOOSE, THIN, generate
from .model import THINNEST, ObjectModel, shrunk_for
from .scans import load_scan, mesh_files, prepare

PATIENCE = 100  # generated objects in a row that may turn out too thin


def draw_objects(
    scene: SceneSpec, hand: HandSpec, rng: np.random.Generator, folder: Path | None = None
) -> list[ObjectModel]:
    """Objects for one scene, sized for the hand: generated, or from a folder of meshes.

    A mesh comes twice only when the folder has too few.
    """
    count = int(rng.integers(scene.count[0], scene.count[1] + 1))
    conditions = scene.conditions
    thinnest = 0 if folder is None and set(scene.families) & set(THIN) else THINNEST
    drawn: list[ObjectModel] = []
    while len(drawn) < count:
        wanted = count - len(drawn)
        offered = _generated(scene, rng) if folder is None else _scanned(folder, wanted, rng)
        sized = (shrunk_for(model, hand) if scene.shrink else model for model in offered)
        drawn += islice((model for model in sized if model.extents[0] >= thinnest), wanted)
        if not drawn:
            raise InputError(
                f"{folder or 'the generated objects'}: sized for the hand {hand.name}, every object "
                f"is under {THINNEST * 1000:g} mm thick"
            )
    return [replace(model.scaled(conditions.size_scale), mass_scale=conditions.mass_scale) for model in drawn]


def _generated(scene: SceneSpec, rng: np.random.Generator) -> Iterator[ObjectModel]:
    for _ in range(PATIENCE):
        yield generate(str(rng.choice(scene.families or LOOSE)), rng)


def _scanned(folder: Path, wanted: int, rng: np.random.Generator) -> Iterator[ObjectModel]:
    files = mesh_files(folder)
    shuffled = [files[index] for index in rng.permutation(len(files))]
    prepare(shuffled[:wanted])
    return map(load_scan, shuffled)
