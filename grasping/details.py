"""What a planner and the ranker say of a grasp, besides its pose and score."""

from typing import Any, TypedDict

_Class = TypedDict("_Class", {"class": str}, total=False)  # semantic: what the object was recognised as


class Details(_Class, total=False):
    """JSON values, in metres and radians. A planner from another package may subclass it to add its own."""

    grazes_shadow: bool  # found only once fingers might enter the fringe of a shadow

    # The ranker.
    planner_score: float
    log_odds: float  # of success, before a cell's adaptation
    depth: float  # by which the finger tips pass their contacts
    lever: float  # from the contacts to the centre of mass, on the level
    clearance: float  # beside the open fingers
    height: float  # of the finger tips over the table
    tilt: float  # of the approach, from straight down

    # templates
    template: str  # the id of its demonstration
    cost: float
    map: list[list[float]]  # T_world_map of the heightmap that matched

    # parts
    prototype: int
    preshape: str
    similarity: float
    scale: list[float]  # across the fingers, and along the approach

    # triplets
    case: str  # known, simple or complex
    entry: str  # of the database, that a known object's triplet came from
    similar: list[str]  # all entries of similar shape
    contacts: list[list[float]]  # in the world
    epsilon: float  # the Ferrari-Canny quality; also of semantic
    parts: Any  # their number; of semantic, each one's centre, axis and radius by name

    # semantic
    merit: float
    distance: float  # from the example grasp
    misfit: float  # of the class's model to what was seen
    support: list[float]  # the normal of what the object rests or is mounted on
    in_shadow: bool  # a finger goes where only the fitted model says that there is room
