"""Grasps that were planned beforehand."""

from pathlib import Path

from ...grasping.grasp import Grasp
from ...perception.scene import Scene
from ...planners.planner import Proposal, Query
from ..engine.skill import Input, Output, Skill, Status, Steps


class FetchGrasps(Skill):
    """Recognise a scanned object in the scene, and fetch the grasps planned on its scan for a task."""

    models = Input(Path, doc="a folder of meshes, prepared by `grasptree train semantic TASK --scans`")
    task = Input(str)
    scene = Input(Scene)
    grasps = Output(list[Grasp])
    fails = ("no_grasp",)

    def steps(self) -> Steps:
        query = Query(self.scene, self.context.cell.spec.hand.model, self.task, self.context.seed)
        proposal = yield from self.think(_fetch, self.models, query)
        self.context.emit("planned", query=query, planners=["semantic"], proposal=proposal)
        self.grasps = list(proposal.grasps)
        return Status.SUCCESS if proposal.reason is None else self.fail(proposal.reason, "no_grasp")


def _fetch(models: Path, query: Query) -> Proposal:
    from ...planners.semantic.database import GraspDatabase

    return GraspDatabase(models).fetch(query.scene, query.task, query.hand, query.seed)
