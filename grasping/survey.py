"""The lookups of the latest scene, built once for the planner and the ranker."""

from functools import lru_cache

from ..config.hand import HandSpec
from ..config.threads import together
from ..perception.scene import Scene
from .collision.clearance import Clearance
from .contacts.surfaces import Surfaces


@lru_cache(maxsize=1)
def survey(scene: Scene, hand: HandSpec) -> tuple[Surfaces, Clearance]:
    """They are shared: copy the clearance before you allow it to graze."""
    clearance, surfaces = together(lambda: Clearance(scene, hand), lambda: Surfaces(scene))
    return surfaces, clearance
