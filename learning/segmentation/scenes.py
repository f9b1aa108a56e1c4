"""Scenes to learn from: heaps, copies of one part, small hardware, and groceries and parcels in rows."""

import numpy as np
from numpy.random import Generator
from scipy.spatial.transform import Rotation

from ...common.poses import pose
from ...config.hand import load_hand
from ...config.scene import RigConditions, SceneSpec
from ...robots.sim.families import LOOSE, generate
from ...robots.sim.families.solids import Z
from ...robots.sim.layout import lay_out
from ...robots.sim.model import ObjectModel, shrunk_for
from ...robots.sim.rig import Rig
from ...robots.sim.world import World
from .groceries import FLAT_TOPPED, grocery

KINDS = {"heap": 0.21, "copies": 0.08, "hardware": 0.08, "groceries": 0.4, "parcels": 0.09, "mixed": 0.14}


def draw_scene(rng: Generator, kind: str | None = None) -> World:
    kind = kind or str(rng.choice(list(KINDS), p=list(KINDS.values())))
    hand = load_hand("parallel-80")
    if kind == "heap":
        models = [generate(str(family), rng) for family in rng.choice(LOOSE, rng.integers(3, 12))]
        models = [shrunk_for(model, hand) for model in models] if rng.random() < 0.5 else models
    elif kind == "copies":
        models = [_part(rng.uniform(0.04, 0.13), rng)] * rng.integers(6, 18)
    elif kind == "hardware":  # so that not all that is small is a crumb
        models = [_part(rng.uniform(0.012, 0.045), rng) for _ in range(rng.integers(10, 22))]
    elif kind == "parcels":  # and not all that is large is several things
        models = [grocery(rng).scaled(rng.uniform(1.2, 2.6)) for _ in range(rng.integers(1, 4))]
    else:
        kinds = [grocery(rng) for _ in range(rng.integers(2, 7))]
        models = [
            each for each in kinds for _ in range(1 + (each.name in FLAT_TOPPED and rng.random() < 0.15))
        ]
        if kind == "mixed":
            models += [generate(str(family), rng) for family in rng.choice(LOOSE, rng.integers(2, 6))]
    if rng.random() < 0.25:
        models += [_part(rng.uniform(0.015, 0.05), rng) for _ in range(rng.integers(1, 5))]
    world = Rig(hand, models, None, conditions=RigConditions()).world
    if kind == "hardware":
        lay_out(world, SceneSpec(layout="scattered", centre=(0, 0), area=(0.35, 0.35)), rng)
    elif kind in ("heap", "copies"):
        lay_out(world, SceneSpec(layout="pile" if rng.random() < 0.75 else "packed", centre=(0, 0)), rng)
    else:
        _arrange(world, rng)
        if kind == "mixed" or rng.random() < 0.3:
            world.settle(0.6)
    return world


def _part(length: float, rng: Generator) -> ObjectModel:
    model = generate(str(rng.choice(["toy", "toy", "tool", "can", "box", "bottle", "screwdriver"])), rng)
    return model.scaled(min(1, length / model.extents[2]))


def _arrange(world: World, rng: Generator) -> None:
    """Each object goes beside an earlier one or on top of it, often square with it and flush at a side.

    A twin stands flush with the one before it all round, so that only colour can part them.
    """
    placed: list[tuple[float, np.ndarray]] = []  # the yaw and the corners of each
    for index, model in enumerate(world.objects):
        twin = index > 0 and model is world.objects[index - 1]
        beside = index - 1 if twin else rng.integers(max(index, 1))
        yaw, host = placed[beside] if placed else (rng.uniform(0, 7), np.zeros((1, 3)))
        frame = Rotation.from_rotvec(yaw * Z).as_matrix()
        yaw += 0 if twin else np.pi / 2 * rng.integers(4) + rng.choice([0, 0, 0.05, 1]) * rng.normal()
        rotation = Rotation.from_rotvec(yaw * Z).as_matrix()
        own, others = model.corners @ rotation.T @ frame, [corners @ frame for _, corners in placed]
        host = host @ frame
        ends = np.array([host.min(axis=0) - own.min(axis=0), host.max(axis=0) - own.max(axis=0)])
        flush = ends[rng.integers(2, size=3), range(3)] + rng.normal(0, rng.choice([0.001, 0.006]), 3)
        shift = np.where(rng.random(3) < 0.4, flush, ends.mean(axis=0) + rng.normal(0, 0.025, 3)) * (1, 1, 0)
        on_top = world.objects[beside].name in FLAT_TOPPED and rng.random() < 0.4
        axis, sign = (2, 1) if on_top else (rng.integers(2), rng.choice([-1, 1]))
        gap = 0.0005 if axis == 2 else rng.choice([0.0005, 0.003, 0.02, 0.08]) * rng.uniform(0.5, 1.5)
        if twin:
            shift, gap = (
                ends[0] + rng.normal(0, rng.choice([1e-5, 0.001]), 3) * (1, 1, 0),
                rng.uniform(1e-4, 0.001),
            )
        for other in sorted(others, key=lambda other: (sign * other[:, axis]).min()):
            moved = own + shift
            if ((moved.min(axis=0) < other.max(axis=0)) & (moved.max(axis=0) > other.min(axis=0))).all():
                shift[axis] += sign * ((sign * other[:, axis]).max() - (sign * moved[:, axis]).min() + gap)
        world.place(index, pose(rotation, frame @ shift))
        placed.append((yaw, world.corners(index)))
