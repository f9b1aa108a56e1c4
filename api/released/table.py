"""Where each released name lives today. Both sides leave out ``grasptree.``.

The left side is the path at the release, and never changes. The right side is today's.

    "perception.poses": "common.poses",                            a module, with all that it holds
    "planners.variety:varied": "grasping.suppression:suppress",    a name; this wins over its module's row
    "planners.jaws:centre": "released.wrappers:centre",            a name that needs a wrapper
    "robots.cell:Cell.halt": "robots.cell:Cell.stop",              a method, property or field
    "robots.cell:Cell.rest": "released.wrappers:rest",             a method that needs a wrapper, taking self
    "robots.cell:Cell.move(to)": "target",                         an argument of a function, class or method

A package that moves needs a row for each of its modules. A method that users override cannot be renamed here.
"""

MOVED: dict[str, str] = {
    "planners.pinch:is_pinch": "released.wrappers:is_pinch",
    "planners.pinch:as_jaws": "released.wrappers:as_jaws",
    "planners.pinch:pinching_jaws": "released.wrappers:pinching_jaws",
    "robots.constraint:HOOKED": "robots.hands.barrett:HOOKED",
    "robots.constraint:spread_for": "released.wrappers:spread_for",
    "robots.sim.raycast:Rendering": "perception.raycast:Rendering",
    "robots.sim.raycast:NEAR": "perception.raycast:NEAR",
    "robots.sim.raycast:FAR": "perception.raycast:FAR",
    "trees.file_parser:Loading": "trees.reader:Loading",
}
