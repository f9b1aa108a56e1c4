"""Plan a task's grasps once, on a scanned model."""

from dataclasses import replace

import numpy as np
import trimesh

from ...common.poses import UP
from ...config.hand import HandSpec
from ...grasping.grasp import Grasp
from ...grasping.shape.solid import Solid
from ...perception.files.meshes import whole_object
from ...perception.geometry.stable_poses import SAME_STABLE_POSE, stable_poses
from ...perception.scene import Plane, SceneObject
from ...planners.planner import Proposal, Query
from ...planners.ranking import alike
from ...planners.semantic.planner import SemanticPlanner
from .demonstrator import WAYS
from .sources import outside


def plan_on_scan(mesh: trimesh.Trimesh, task: str, hand: HandSpec, seed: int = 0) -> Proposal:
    """Grasps in the mesh's frame, for each of its steadiest ways of lying on a table."""
    surface = outside(Solid(np.array(mesh.vertices), np.array(mesh.faces)))
    scene = replace(whole_object(mesh), objects=(SceneObject(0, *surface, mesh),))
    grasps: list[Grasp] = []
    reasons = []
    for up in [UP, *[up for up in stable_poses(surface.points) if up[2] < SAME_STABLE_POSE][:WAYS]]:
        lying = replace(scene, table=Plane(up, float(-(mesh.vertices @ up).min())))
        proposal = SemanticPlanner().plan(Query(lying, hand, task, seed))
        reasons.append(proposal.reason)
        grasps += [grasp for grasp in proposal.grasps if not any(alike(grasp, other) for other in grasps)]
    for grasp in grasps:
        grasp.details.pop("support", None)
    return Proposal(tuple(grasps), None if grasps else reasons[0])
