"""The `triplets` planner."""

from collections.abc import Sequence

import numpy as np

from ...grasping.collision.clearance import TABLE_MARGIN
from ...grasping.details import Details
from ...grasping.diagnosis import why_no_grasp
from ...grasping.grasp import Grasp
from ...grasping.quality.stability import hold
from ...grasping.shape.solid import Solid
from ...grasping.suppression import NEAR_COPY, suppress
from ...perception.scene import SceneObject
from ...robots.hands import fingers_of
from ..object_search import ObjectSearch
from ..planner import Planner, Proposal, Query
from .configuration import for_jaws, for_three_fingers
from .database import Experience, shipped
from .learning import learn, recall
from .placing import place, posture, promising
from .repair import UnusableShape
from .sampling import Triplets, draw, share_out
from .segmentation import SIMPLE, split
from .shape import solid_of
from .zernike import describe

MOST_GRASPS = 8  # for each object
SHORTLIST = 0.5  # of the best score
GOOD_EPSILON = 0.15  # the paper's threshold: a triplet gains nothing beyond it
REUSABLE = 0.45  # the score that a stored triplet must reach again
STEEP = 0.7  # the most that the normal of a first contact may rise or fall, on a table


class TripletPlanner(Planner):
    """Force-closure triplets on a closed mesh, reused on similar shapes. `learned` is an `Experience`."""

    name = "triplets"
    recall = staticmethod(recall)
    learn = staticmethod(learn)

    def plan(self, query: Query) -> Proposal:
        scene = query.scene
        if not scene.objects:
            return Proposal(reason=why_no_grasp(scene, query.hand))
        search = _Search(query, self.learned or Experience(shipped()))
        grasps = search.run()
        reasons = [f"object {id}: {refusal}" for id, refusal in search.refusals.items()]
        if len(reasons) < len(scene.objects):
            reasons.insert(0, f"no triplet suits the hand: {why_no_grasp(scene, query.hand)}")
        return Proposal(grasps, None if grasps else "; ".join(reasons), dict(search.rejected))


class _Search(ObjectSearch):
    doubtful = 0.25

    def __init__(self, query: Query, experience: Experience) -> None:
        super().__init__(query)
        self.experience = experience
        self.refusals: dict[int, str] = {}

    def grasps_on(self, item: SceneObject) -> list[Grasp]:
        try:
            solid = solid_of(self.query.scene, item, self.clearance.unseen)
        except UnusableShape as error:
            self.refusals[item.id] = str(error)
            return []
        return self._reused(item, solid) or self._searched(item, solid)

    def _reused(self, item: SceneObject, solid: Solid) -> list[Grasp]:
        similar = self.experience.similar(describe(solid))
        if not len(similar):
            return []
        triplets, entries = similar.carried_to(solid)
        ids = similar.ids.tolist()
        labels: list[Details] = [{"case": "known", "entry": ids[index], "similar": ids} for index in entries]
        return [grasp for grasp in self._checked(item, solid, triplets, labels) if grasp.score >= REUSABLE]

    def _searched(self, item: SceneObject, solid: Solid) -> list[Grasp]:
        scene, parts, (points, normals) = self.query.scene, split(solid), solid.surface
        usable, up = np.ones(len(points), bool), None
        if scene.table is not None:
            usable, up = (
                (scene.table.height(points) > TABLE_MARGIN) & (np.abs(normals @ scene.up) < STEEP),
                scene.up,
            )
        triplets = draw(solid, self.rng, share_out(parts, usable, self.rng), up)
        label: Details = {
            "case": "simple" if solid.convexity >= SIMPLE else "complex",
            "parts": int(parts.max()) + 1,
        }
        return self._checked(item, solid, triplets, [label] * len(triplets))

    def _checked(
        self, item: SceneObject, solid: Solid, triplets: Triplets, labels: Sequence[Details]
    ) -> list[Grasp]:
        """The grasps of those triplets that have force closure, and that the hand can reach and hold."""
        hand, up, reachable = self.query.hand, self.query.scene.up, self.query.reachable
        contacts, fingers = (triplets.points, triplets.normals), fingers_of(hand)
        configured = for_three_fingers(*contacts, fingers) if fingers.count == 3 else for_jaws(*contacts, up)
        wanted = promising(configured, solid, self.clearance, up)
        placed = place(wanted, self.clearance, reachable, self.rejected, self.query.refine)
        scores = hold(solid.surface, hand, placed.poses, placed.radii, placed.spreads) * posture(
            placed, solid, up
        )
        grasps: list[Grasp] = []
        for i in suppress(
            placed.poses, np.argsort(-scores)[: np.count_nonzero(scores)], len(scores), *NEAR_COPY
        ):
            if len(grasps) == MOST_GRASPS or (grasps and scores[i] < SHORTLIST * grasps[0].score):
                break
            index = placed.triplet[i]
            if not (quality := triplets.quality(index, solid)):
                self.rejected["has no force closure"] += 1
            else:
                width, joints = fingers.posture(placed.radii[i], placed.spreads[i])
                score = float(scores[i]) * (0.7 + 0.3 * min(quality / GOOD_EPSILON, 1))
                details: Details = {
                    **labels[index],
                    "epsilon": quality,
                    "contacts": triplets.points[index].tolist(),
                }
                grasps.append(
                    Grasp(placed.poses[i], width, score, TripletPlanner.name, item.id, joints, details)
                )
        return grasps
