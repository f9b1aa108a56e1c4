"""The `haf` planner."""

from collections import Counter

import numpy as np
from scipy.spatial import KDTree

from ...grasping.collision.clearance import Clearance
from ...grasping.contacts.observed import measure
from ...grasping.contacts.surfaces import Surfaces
from ...grasping.diagnosis import why_no_grasp
from ...grasping.grasp import Grasp
from ...grasping.jaws import Jaws
from ...grasping.quality.antipodal import opposed
from ...grasping.refinement.depth import deepen
from ...grasping.suppression import NEAR_COPY, suppress
from ...perception.geometry.voxels import voxel_downsample
from ..planner import Planner, Proposal, Query
from .approach import approach
from .classifier import Classifier
from .close_up import close_ups
from .hypotheses import Hypotheses, explore, orientations
from .model import Model, shipped_model
from .weighting import by_weight, weigh

NEAR = ((0, 0), (1, 0), (1, 90), (1, 180), (1, 270))  # (steps of tilt, bearing)
FAR = ((2, 0), (2, 90), (2, 180), (2, 270), (1, 45), (1, 135), (1, 225), (1, 315))
STAGES = ((NEAR, False), (NEAR, True), (FAR, True))  # tilts, and whether fingers may graze a shadow
GOOD_ENOUGH, HOPELESS = 0.75, 0.15  # a score that ends the search, and one that is not worth a try
SLIPPERY = 0.3  # how opposed its contacts must be, at the least, for a hand to have a grip
WEIGHTED = 0.15  # the share of a score that the neighbours decide
APPROACHED, MOST_GRASPS = 150, 24
PATCH = 0.01  # m, of the heat map
APART = (0.015, 18)  # m or degrees between the grasps offered


def rate(hypotheses: Hypotheses, classifier: Classifier) -> np.ndarray:
    """Our score of each: the classifier's probability, less a share for every neighbour that is no grasp."""
    chances = classifier.probability(hypotheses.windows)
    return chances * (1 - WEIGHTED + WEIGHTED * weigh(hypotheses.cells, chances > 0.5))


class HafPlanner(Planner):
    """Grasps where the heights look like those of grasps that held. `learned` may be a `Model`."""

    name = "haf"

    def plan(self, query: Query) -> Proposal:
        scene, model = query.scene, self.learned or shipped_model()
        if not scene.objects:
            return Proposal(reason=why_no_grasp(scene, query.hand))
        clearance, surfaces = Clearance(scene, query.hand), Surfaces(scene)
        grasps: list[Grasp] = []
        rejected: Counter[str] = Counter()
        rated = []
        for tilts, graze in STAGES:
            if graze != clearance.graze:
                clearance.allow_grazing(graze)
            hypotheses = explore(scene, clearance, orientations(scene, tilts))
            if query.ranked:
                scores = rate(hypotheses, model.search)
            else:
                scores = by_weight(hypotheses.cells, model.search.probability(hypotheses.windows))
            rated.append(np.column_stack([hypotheses.poses[:, :3, 3], scores]))
            hopeful = np.argsort(-scores)[: np.count_nonzero(scores > HOPELESS * query.ranked)]
            best = suppress(hypotheses.poses, hopeful, APPROACHED, *NEAR_COPY)
            found = self._grasps(hypotheses[best], scores[best], model, query, clearance, surfaces)
            rejected.update({"is classified as no grasp": len(scores) - len(hopeful)})
            rejected.update({"gets no firm grip": len(best) - len(found)})
            grasps += deepen(found, scene, clearance, query.ranked) if query.refine else found
            if any(grasp.score >= GOOD_ENOUGH for grasp in grasps):
                break
        reason = None if grasps else why_no_grasp(scene, query.hand)
        heat = _heat_map(surfaces.points, np.concatenate(rated))
        return Proposal(_shortlist(grasps), reason, dict(+rejected), heat)

    def _grasps(
        self,
        hypotheses: Hypotheses,
        scores: np.ndarray,
        model: Model,
        query: Query,
        clearance: Clearance,
        surfaces: Surfaces,
    ) -> list[Grasp]:
        """Bring each hand to rest; if `ranked`, judge it again. Segments only name what a grasp holds."""
        poses, depths = approach(hypotheses, clearance, query.refine)
        contacts = measure(poses, hypotheses.widths, surfaces, clearance)
        owners, usable = contacts.owner, (depths > 0) & (contacts.owner >= 0)
        if query.ranked:
            scores = np.sqrt(scores * model.close_up.probability(close_ups(poses, clearance)))
            usable &= scores > HOPELESS
        if query.ranked or query.refine:
            # On cells of 1 cm, the edge or the corner of a large box looks like a ridge that can be pinched.
            usable &= opposed(contacts, Jaws.of(clearance.hand)) > SLIPPERY
        return [
            Grasp(
                poses[i],
                float(hypotheses.widths[i]),
                float(scores[i]),
                self.name,
                query.scene.objects[owners[i]].id,
                details={"grazes_shadow": True} if clearance.graze else {},
            )
            for i in np.flatnonzero(usable)
        ]


def _shortlist(grasps: list[Grasp]) -> tuple[Grasp, ...]:
    poses = np.reshape([grasp.pose for grasp in grasps], (-1, 4, 4))
    order = np.argsort([-grasp.score for grasp in grasps], kind="stable")
    return tuple(grasps[i] for i in suppress(poses, order, MOST_GRASPS, *APART))


def _heat_map(points: np.ndarray, rated: np.ndarray) -> np.ndarray:
    """The objects' points, each with the best score of the hypotheses there, over all rolls and tilts."""
    rated = rated[np.argsort(-rated[:, 3])]
    rated = rated[voxel_downsample(np.ascontiguousarray(rated[:, :3]), PATCH)[1]]
    nearest = KDTree(rated[:, :3]).query(points, distance_upper_bound=1.5 * PATCH)[1]
    return np.column_stack([points, np.append(rated[:, 3], 0)[nearest]])
