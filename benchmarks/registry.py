"""The protocols by name. A new one is a subclass of `Protocol` in a file of its own, and a line here."""

from typing import TYPE_CHECKING

from ..config.registry import Registry

if TYPE_CHECKING:
    from .protocol import Protocol

PROTOCOLS: "Registry[type[Protocol]]" = Registry(
    "protocol",
    {
        "single": "grasptree.benchmarks.floating:Single",
        "pile": "grasptree.benchmarks.floating:Pile",
        "packed": "grasptree.benchmarks.floating:Packed",
        "feedback": "grasptree.benchmarks.feedback:Feedback",
        "scenes": "grasptree.benchmarks.scenes:Scenes",
        "speed": "grasptree.benchmarks.speed:Speed",
        "ticks": "grasptree.benchmarks.ticks:Ticks",
        "parts": "grasptree.benchmarks.parts:Parts",
        "triplets": "grasptree.benchmarks.triplets:Triplets",
        "tasks": "grasptree.benchmarks.tasks:Tasks",
        "approach": "grasptree.benchmarks.approach:Approach",
        "table": "grasptree.benchmarks.table:Table",
        "soak": "grasptree.benchmarks.soak:Soak",
        "logging": "grasptree.benchmarks.logging_cost:LoggingCost",
        "growth": "grasptree.benchmarks.growth:Growth",
        "basket": "grasptree.benchmarks.basket:Basket",
        "walls": "grasptree.benchmarks.walls:Walls",
        "bottle": "grasptree.benchmarks.bottle:Bottle",
        "haf-features": "grasptree.benchmarks.haf_features:HafFeatures",
    },
)
