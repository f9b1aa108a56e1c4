"""Plan a task's grasps once, on a scanned model."""

from dataclasses import replace

import numpy as np
import trimesh

from ...config.hand import HandSpec
from ...grasping.grasp import Grasp
from ...grasping.shape.solid import Solid
from ...perception.meshes import whole_object
from ...perception.rests import SAME_REST, rests
from ...perception.scene import Plane, SceneObject
from ...planners.planner import Proposal, Query
from ...planners.ranking import alike
from ...planners.semantic.planner import SemanticPlanner
from .sources import outside

WAYS = 4  # of lying, besides as the file has it
UP = np.array([0.0, 0, 1])


def plan_on_scan(mesh: trimesh.Trimesh, task: str, hand: HandSpec, seed: int = 0) -> Proposal:
    """Grasps in the mesh's frame, for each of its steadiest ways of lying on a table."""
    surface = outside(Solid(np.array(mesh.vertices), np.array(mesh.faces)))
    scene = replace(whole_object(mesh), objects=(SceneObject(0, *surface, mesh),))
    grasps: list[Grasp] = []
    reasons = []
    for up in [UP, *[up for up in rests(surface.points) if up[2] < SAME_REST][:WAYS]]:
        lying = replace(scene, table=Plane(up, float(-(mesh.vertices @ up).min())))
        proposal = SemanticPlanner().plan(Query(lying, hand, task, seed))
        reasons.append(proposal.reason)
        grasps += [grasp for grasp in proposal.grasps if not any(alike(grasp, other) for other in grasps)]
    for grasp in grasps:
        grasp.details.pop("support", None)
    return Proposal(tuple(grasps), None if grasps else reasons[0])
