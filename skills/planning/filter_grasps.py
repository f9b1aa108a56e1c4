"""Choose among grasps by their direction, and by what they close on."""

import numpy as np

from ...common.errors import InputError
from ...common.poses import inverse, transform, unit
from ...config.spec import Angle, Vector
from ...grasping.grasp import Grasp
from ...perception.scene import Scene
from ..engine.skill import InOut, Input, Skill, Status

NEARBY = 0.08  # m beyond the open fingers' tips, within which their whole length lies
OVER_TABLE = 0.008  # m, below which a point is the table's
OWN = 0.005  # m from an object's points, within which a point is its own
FEWEST = 10  # points of another thing: fewer are noise
NEARLY_AS_GOOD = 0.6  # of the best score, from which a grasp that fits is preferred


class FilterGrasps(Skill):
    """Keep the grasps that approach, or whose +y closes, along given directions. Two jaws close both ways.

    With `alone`, only those that take nothing but their own object.
    """

    grasps = InOut(list[Grasp])
    approach = Input(Vector, default=(0.0, 0.0, 0.0), doc="in the world; zero for any")
    closing = Input(Vector, default=(0.0, 0.0, 0.0), doc="in the world; zero for any")
    within = Input(Angle, default=1.0, doc="rad")
    alone = Input(
        bool,
        default=False,
        doc="no other thing may lie between the fingers, nor one of another colour on the object",
        wired_only=True,
    )
    prefer = Input(bool, default=False, doc="keep the others too, behind those that fit", wired_only=True)
    scene = Input(Scene, default=None, doc="for `alone`")
    fails = ("no_grasp",)
    criteria = ("approach", "closing", "alone")

    def update(self) -> Status:
        kept = [
            grasp
            for grasp in self.grasps
            if self._along(grasp.approach, self.approach) and self._closes(grasp)
        ]
        complaint = f"none of the {len(self.grasps)} grasps has the direction asked for"
        if kept and self.alone:
            kept, complaint = self._alone(kept), "every grasp would also take something else"
        if self.prefer:
            first = [grasp for grasp in kept if grasp.score >= NEARLY_AS_GOOD * self.grasps[0].score]
            kept = first + [grasp for grasp in self.grasps if grasp not in first]
        if not kept:
            return self.fail(complaint, "no_grasp")
        self.grasps = kept
        return Status.SUCCESS

    def _alone(self, grasps: list[Grasp]) -> list[Grasp]:
        from ...perception.detection.covering import lying_on

        if (scene := self.scene) is None:
            raise InputError("'alone' needs the scene that the grasps were planned on")
        # What has the same colour may well be a piece of the same object.
        laden = {
            item.id
            for item in scene.objects
            if any(other.color_name != item.color_name for other in lying_on(scene, [item]))
        }
        return [grasp for grasp in grasps if grasp.object not in laden and self._closes_on_one(grasp, scene)]

    def _closes_on_one(self, grasp: Grasp, scene: Scene) -> bool:
        from scipy.spatial import KDTree

        from ...robots.hands import hand_model

        if grasp.by_suction or (item := scene.object(grasp.object)) is None:
            return True
        hand = hand_model(self.context.cell.robot.using(grasp.hand).spec.hand.model)
        points = scene.cloud.points
        points = points[(np.abs(points - grasp.position) < grasp.width / 2 + NEARBY).all(axis=1)]
        if scene.table is not None:
            points = points[scene.table.height(points) > OVER_TABLE]
        between = hand.closing_sweep(grasp.width, grasp.joints).contain(
            transform(inverse(grasp.pose), points)
        )
        gaps = KDTree(item.points, balanced_tree=False).query(points[between], distance_upper_bound=OWN)[0]
        return bool(np.isinf(gaps).sum() < FEWEST)

    def _closes(self, grasp: Grasp) -> bool:
        twins = self.context.cell.robot.using(grasp.hand).twins(grasp.pose)
        return any(self._along(T[:3, 1], self.closing) for T in twins)

    def _along(self, direction: np.ndarray, wanted: Vector) -> bool:
        return not any(wanted) or bool(direction @ unit(np.array(wanted)) >= np.cos(self.within))
