"""Try a shown grasp on a copy of a simulated scene."""

from ...config.hand import HandSpec
from ...grasping.grasp import Grasp
from ...perception.scene import Scene
from ...robots.sim.rig import rig_like
from ...robots.sim.world import World
from .checks import TOLERANCE, Refusal, check_clear


def rehearse(grasp: Grasp, scene: Scene, world: World, hand: HandSpec) -> tuple[bool, str]:
    """Whether it works, and a sentence that says so.

    A trial closes wherever its hand is stopped. What it lifts there was not lifted by this grasp.
    """
    try:
        check_clear(grasp, scene, hand)
    except Refusal as refusal:
        return False, f"It fails: {refusal}."
    outcome = rig_like(world, hand).try_grasp(grasp, quick=False)
    if outcome.shortfall > TOLERANCE:
        return (
            False,
            f"It fails: something stops the hand {1000 * outcome.shortfall:.0f} mm before this pose.",
        )
    if not outcome.success:
        return False, f"It fails: {outcome.cause}."
    return (
        True,
        "It lifts the object and holds it." + " It brushes something on its way in." * outcome.brushed,
    )
