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
    "planners.grasp": "grasping.grasp",
    "planners.attempt": "grasping.attempt",
    "planners.excuses": "grasping.diagnosis",
    "planners.variety": "grasping.suppression",
    "planners.jaws": "grasping.jaws",
    "planners.survey": "grasping.survey",
    "planners.buckets": "grasping.collision.spatial_hash",
    "planners.clearance": "grasping.collision.clearance",
    "planners.closing": "grasping.collision.closing",
    "planners.unseen": "grasping.collision.free_space",
    "planners.contacts": "grasping.contacts.observed",
    "planners.touch": "grasping.contacts.touch",
    "planners.surfaces": "grasping.contacts.surfaces",
    "planners.geometric.quality": "grasping.quality.antipodal",
    "planners.holding": "grasping.quality.stability",
    "planners.wrench": "grasping.quality.wrench",
    "planners.geometric.fit": "grasping.refinement.opening",
    "planners.templates.centring": "grasping.refinement.centring",
    "planners.seating": "grasping.refinement.depth",
    "planners.settling": "grasping.refinement.retreat",
    "planners.solid": "grasping.shape.solid",
    "planners.completion": "grasping.shape.completion",
    "planners.symmetry": "grasping.shape.symmetry",
    "planners.resampling": "grasping.shape.resampling",
    "planners.semantic.deformation": "planners.semantic.matching.deformation",
    "planners.semantic.fitting": "planners.semantic.matching.fitting",
    "planners.semantic.flaws": "planners.semantic.matching.flaws",
    "planners.semantic.recognition": "planners.semantic.matching.recognition",
    "planners.semantic.shape_context": "planners.semantic.matching.shape_context",
    "planners.semantic.sighting": "planners.semantic.matching.sighting",
    "planners.semantic.source": "planners.semantic.matching.source",
    "planners.semantic.views": "planners.semantic.matching.views",
    "planners.variety:varied": "grasping.suppression:suppress",
    "planners.buckets:Buckets": "grasping.collision.spatial_hash:SpatialHash",
    "planners.buckets:sort_into_buckets": "grasping.collision.spatial_hash:hash_points",
    "planners.seating:seat": "grasping.refinement.depth:deepen",
    "planners.settling:settle": "grasping.refinement.retreat:refine_pose",
    "planners.settling:Settled": "grasping.refinement.retreat:Refined",
    "planners.pinch:is_pinch": "released.wrappers:is_pinch",
    "planners.pinch:as_jaws": "released.wrappers:as_jaws",
    "planners.pinch:pinching_jaws": "released.wrappers:pinching_jaws",
    "robots.constraint:HOOKED": "robots.hands.barrett:HOOKED",
    "robots.constraint:spread_for": "released.wrappers:spread_for",
    "robots.sim.raycast:Rendering": "perception.raycast:Rendering",
    "robots.sim.raycast:NEAR": "perception.raycast:NEAR",
    "robots.sim.raycast:FAR": "perception.raycast:FAR",
    "trees.file_parser:Loading": "trees.reader:Loading",
    "perception.area:Area.share_seen": "released.wrappers:share_seen",
    "perception.basket": "perception.containers.basket",
    "perception.basket_detection": "perception.containers.detection",
    "perception.basket_fit": "perception.containers.fit",
    "perception.basket_outline": "perception.containers.outline",
    "perception.basket_walls": "perception.containers.walls",
    "perception.basket_outline:alignment": "perception.containers.axes:alignment",
    "perception.basket_outline:crests": "perception.containers.axes:crests",
    "perception.basket_outline:turn": "perception.containers.axes:turn",
    "perception.basket_outline:find_outlines": "released.baskets:find_outlines",
    "perception.basket_walls:Wall": "released.baskets:Wall",
    "perception.basket_walls:measure_wall": "released.baskets:measure_wall",
    "perception.basket_walls:true_yaw": "perception.containers.axes:true_yaw",
}
