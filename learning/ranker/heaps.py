"""Scenes for the ranker to learn from: generated objects on a table or in a tote, under either camera."""

from typing import cast

import numpy as np
from numpy.random import Generator

from ...config.hand import HandSpec, load_hand
from ...config.scene import BasketSpec, Layout, RigConditions, SceneSpec
from ...perception.depth import Intrinsics
from ...robots.sim.basket import SimBasket
from ...robots.sim.cameras.camera import VGA
from ...robots.sim.layout import strew
from ...robots.sim.model import ObjectModel, shrunk_for
from ...robots.sim.rig import TOTE_GUARD_FORCE, Rig, random_conditions
from ...robots.sim.tote import TOTE, TOTE_VIEW, random_tote
from .objects import draw_object, with_mass

HANDS = {"parallel-80": 0.5, "robotiq-2f85": 0.3, "robotiq-2f140": 0.08, "barrett": 0.02, "any": 0.1}
LAYOUTS = {"tote": 0.55, "pile": 0.35, "packed": 0.07, "scattered": 0.03}
TOTE_RADIUS, HEAP_RADIUS = 0.45, 0.28  # m that the camera shows


def draw_rig(rng: Generator, nominal: bool) -> tuple[Rig, SimBasket | None]:
    """A `nominal` one has the benchmarks' cameras and friction."""
    hand = _random_hand(rng)
    layout = str(rng.choice(list(LAYOUTS), p=list(LAYOUTS.values())))
    in_tote = layout == "tote"
    conditions = RigConditions(**TOTE_VIEW if in_tote else {}) if nominal else _conditions(rng, in_tote)
    objects = [draw_object(rng) for _ in range(rng.integers(6, 13) if in_tote else rng.integers(2, 8))]
    if not in_tote and rng.random() < 0.25:
        objects = [shrunk_for(model, hand) for model in objects]
    objects = [with_mass(model, rng) for model in objects]
    if in_tote:
        spec = TOTE if nominal or rng.random() < 0.8 else random_tote(rng).model_copy(update={"fixed": True})
        return strewn_tote(hand, objects, spec, conditions, rng)
    return _prepared(Rig(hand, objects, cast(Layout, layout), rng, conditions), HEAP_RADIUS), None


def strewn_tote(
    hand: HandSpec, objects: list[ObjectModel], spec: BasketSpec, conditions: RigConditions, rng: Generator
) -> tuple[Rig, SimBasket]:
    tote = SimBasket(SceneSpec(centre=(0, 0), basket=spec), 0, rng)
    rig = Rig(hand, objects, None, rng, conditions, tote.add_to)
    strew(rig.world, tote.T_world_basket, np.array(spec.half_sides(0)) * rng.uniform(0.6, 1), rng)
    return _prepared(rig, TOTE_RADIUS), tote


def _conditions(rng: Generator, in_tote: bool) -> RigConditions:
    stereo = rng.random() < (0.85 if in_tote else 0.45)
    own: dict[str, object] = {"friction": rng.uniform(0.4, 0.9), "black": 0.1 * (rng.random() < 0.15)}
    if stereo:
        own |= {"sensor": "stereo", "noise": rng.uniform(0.5, 1.25)}
    if in_tote:
        own |= {"camera_distance": rng.uniform(0.75, 1.05), "camera_tilt": np.radians(rng.uniform(0, 25))}
    return random_conditions(rng).model_copy(update=own)


def _prepared(rig: Rig, radius: float) -> Rig:
    """With a gentle hand and a narrow view: what lies farther from the middle only costs time."""
    rig.floating.guard_force = TOTE_GUARD_FORCE
    side = min(2 * int(radius * VGA.fx / rig.conditions.camera_distance), VGA.height)
    rig.camera.intrinsics = Intrinsics(side, side, VGA.fx, VGA.fy, (side - 1) / 2, (side - 1) / 2)
    return rig


def _random_hand(rng: Generator) -> HandSpec:
    name = rng.choice(list(HANDS), p=list(HANDS.values()))
    if name != "any":
        return load_hand(str(name))
    opening = rng.uniform(0.05, 0.13)
    finger = rng.uniform((0.012, 0.006, 0.035), (0.03, 0.016, 0.08))
    palm = rng.uniform((0.04, opening + 0.04, 0.05), (0.08, 0.22, 0.1))
    force = rng.uniform(15, 90)
    return HandSpec(name="any", opening=opening, force=force, finger=finger.tolist(), palm=palm.tolist())
