"""Which object an attempt was for."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..grasping.attempt import Attempt
    from ..robots.cell import Cell


def describe_target(attempt: "Attempt", cell: "Cell") -> dict[str, Any] | None:
    """Ask as the attempt starts, while the object still lies there. Only a simulator knows its name."""
    if (item := attempt.target) is None:
        return None
    name_at = getattr(cell, "name_at", None)
    return {
        "id": item.id,
        "centre": item.centre.round(4).tolist(),
        "size": round(item.size, 4),
        "color": item.color,
        "name": name_at and name_at(attempt.grasp.position),
    }
