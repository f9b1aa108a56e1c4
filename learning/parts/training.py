"""From demonstrations to a dictionary of prototypes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...common.errors import InputError
from ...config.hand import HandSpec
from ...grasping.shape.completion import complete
from ...planners.parts.part import REGIONS, Part, candidates
from ...planners.triplets.repair import UnusableShape, repair
from ..demonstration import Demonstration
from .clustering import Clusters, cluster, embed
from .similarity import dissimilarities

MOST_PROTOTYPES = 8
SURFACE_POINTS = 20_000


@dataclass(frozen=True, eq=False)
class Group:
    """The candidates of one preshape."""

    preshape: str
    parts: list[Part]
    clusters: Clusters

    @property
    def prototypes(self) -> list[Part]:
        return [self.parts[index] for index in self.clusters.centres]


def train(
    demonstrations: Sequence[Demonstration], hand: HandSpec, most: int = MOST_PROTOTYPES, seed: int = 0
) -> list[Group]:
    """Each preshape is clustered apart, and may use a share of `most` in proportion to its candidates."""
    rng = np.random.default_rng(seed)
    parts = [part for shown in demonstrations for part in parts_of(shown, hand)]
    if not parts:
        raise InputError(f"no demonstration for the hand {hand.name} has an object between all its fingers")
    by_preshape = {name: [part for part in parts if part.preshape == name] for name in REGIONS}
    groups, left = [], most
    for name, alike in sorted(by_preshape.items(), key=lambda pair: len(pair[1])):
        if alike:
            allowed = max(1, min(left, round(most * len(alike) / len(parts))))
            clusters = cluster(embed(dissimilarities(alike, hand.opening, rng)), allowed, seed)
            groups.append(Group(name, alike, clusters))
            left -= len(clusters.centres)
    return groups


def parts_of(shown: Demonstration, hand: HandSpec) -> list[Part]:
    """Cut from the demonstration's model, or from its completed view if it has none."""
    item = shown.scene.object(shown.grasp.object)
    try:
        if shown.model is not None:
            solid = repair(shown.model.vertices, shown.model.faces)
        elif item is None or not len((solid := complete(shown.scene, item)).faces):
            return []
    except UnusableShape:
        return []
    return candidates(solid.sample(SURFACE_POINTS), shown.grasp, hand, shown.object_class or shown.source)
