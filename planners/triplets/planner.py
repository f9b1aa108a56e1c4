"""The `triplets` planner."""

from collections.abc import Sequence
from functools import cache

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
from .configuration import Configurations, for_jaws, for_three_fingers
from .database import Experience, shipped
from .learning import learn, recall
from .placing import MOST_RETREAT, SINK, feasible, place, posture, promising
from .repair import UnusableShape
from .sampling import Triplets, draw, share_out
from .segmentation import SIMPLE, split
from .shape import solid_of
from .zernike import describe

MOST_GRASPS = 8  # for each object
SHORTLIST = 0.5  # of the best score
GOOD_EPSILON = 0.15  # the paper's threshold: a triplet gains nothing beyond it
REUSABLE = 0.45  # the tuned score that a stored triplet must reach again
STEEP = 0.7  # the most that the normal of a first contact may rise or fall, on a table

Scored = tuple[Configurations, np.ndarray]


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
        ids, tuned = similar.ids.tolist(), self.query.ranked
        triplets, entries = (similar if tuned else similar.take(np.arange(1))).carried_to(solid)
        labels: list[Details] = [{"case": "known", "entry": ids[index], "similar": ids} for index in entries]
        grasps = self._checked(item, solid, triplets, labels)
        return [grasp for grasp in grasps if grasp.score >= REUSABLE or not tuned]

    def _searched(self, item: SceneObject, solid: Solid) -> list[Grasp]:
        scene, parts, (points, normals) = self.query.scene, split(solid), solid.surface
        usable, up = np.ones(len(points), bool), None
        if scene.table is not None and self.query.ranked:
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
        contacts, fingers = (triplets.points, triplets.normals), fingers_of(self.query.hand)
        up, tuned = self.query.scene.up, self.query.ranked
        configured = for_three_fingers(*contacts, fingers) if fingers.count == 3 else for_jaws(*contacts, up)
        placed, scores = (
            self._by_hold(configured, solid) if tuned else self._by_epsilon(configured, solid, triplets)
        )
        grasps: list[Grasp] = []
        for i in suppress(
            placed.poses,
            np.argsort(-scores, kind="stable")[: np.count_nonzero(scores)],
            len(scores),
            *NEAR_COPY,
        ):
            if len(grasps) == MOST_GRASPS or (grasps and scores[i] < SHORTLIST * grasps[0].score):
                break
            index = placed.triplet[i]
            if not (quality := triplets.quality(index, solid)):
                self.rejected["has no force closure"] += 1
            else:
                width, joints = fingers.posture(placed.radii[i], placed.spreads[i])
                score = float(scores[i]) * (0.7 + 0.3 * min(quality / GOOD_EPSILON, 1) if tuned else 1)
                details: Details = {
                    **labels[index],
                    "epsilon": quality,
                    "contacts": triplets.points[index].tolist(),
                }
                grasps.append(
                    Grasp(placed.poses[i], width, score, TripletPlanner.name, item.id, joints, details)
                )
        return grasps

    def _by_epsilon(self, configured: Configurations, solid: Solid, triplets: Triplets) -> Scored:
        """The paper's choice: the first drawn that reaches its threshold, or else the best."""
        quality = triplets.quality if fingers_of(self.query.hand).count == 3 else triplets.pair_quality
        score = cache(lambda index: min(quality(index, solid) / GOOD_EPSILON, 1))
        wanted = configured.take(feasible(configured, solid, self.clearance))
        scores = np.array([score(index) for index in wanted.triplet])
        placed = self._placed(wanted.take(np.argsort(-scores, kind="stable")[: np.count_nonzero(scores)]))
        return placed, np.array([score(index) for index in placed.triplet])

    def _by_hold(self, configured: Configurations, solid: Solid) -> Scored:
        hand, up = self.query.hand, self.query.scene.up
        placed = self._placed(promising(configured, solid, self.clearance, up))
        firmness = hold(solid.surface, hand, placed.poses, placed.radii, placed.spreads)
        return placed, firmness * posture(placed, solid, up)

    def _placed(self, wanted: Configurations) -> Configurations:
        """ε says nothing of fingers that stop short of their contacts, so only `hold` may judge those."""
        query, retreat = self.query, MOST_RETREAT if self.query.ranked else SINK
        return place(wanted, self.clearance, query.reachable, self.rejected, query.refine, retreat)
