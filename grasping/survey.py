"""The lookups of a scene, which a planner builds and hands on to the ranker."""

from typing import NamedTuple

from ..common.threads import together
from ..config.hand import HandSpec
from ..perception.scene import Scene
from .collision.clearance import Clearance
from .contacts.surfaces import Surfaces


class Survey(NamedTuple):
    """It is shared: copy the clearance before you allow it to graze."""

    surfaces: Surfaces
    clearance: Clearance


def survey(scene: Scene, hand: HandSpec, earlier: Survey | None = None) -> Survey:
    """The `earlier` one if that is of this scene and hand, or else a new one."""
    if earlier and earlier.clearance.scene is scene and earlier.clearance.hand == hand:
        return earlier
    clearance, surfaces = together(lambda: Clearance(scene, hand), lambda: Surfaces(scene))
    return Survey(surfaces, clearance)
