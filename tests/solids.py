"""Solids whose properties are known."""

import numpy as np
import trimesh
from trimesh import creation

from grasptree.grasping.shape.solid import Solid


def solid(mesh: trimesh.Trimesh) -> Solid:
    return Solid(np.array(mesh.vertices), np.array(mesh.faces))


def ball(radius: float, at=(0, 0, 0)) -> trimesh.Trimesh:
    return creation.icosphere(3, radius).apply_translation(at)


def dumbbell() -> trimesh.Trimesh:
    """Along z: a bar, and a weight from 40 to 80 mm to either side."""
    half = [(0.006, 0.04), (0.025, 0.04), (0.025, 0.08), (0, 0.08)]
    return creation.revolve([*((r, -z) for r, z in half[::-1]), *half], sections=24)


def mug() -> trimesh.Trimesh:
    """Two pieces that overlap: a cup of radius 40 mm about z, and a handle on its +x side."""
    cup = creation.revolve([(0, 0), (0.04, 0), (0.04, 0.09), (0.035, 0.09), (0.035, 0.005), (0, 0.005)])
    bars = [((0.037, -0.006, z), (0.08, 0.006, z + 0.01)) for z in (0.015, 0.065)]
    handle = [
        creation.box(bounds=bounds) for bounds in (*bars, ((0.071, -0.005, 0.02), (0.081, 0.005, 0.07)))
    ]
    return trimesh.util.concatenate([cup, *handle])
