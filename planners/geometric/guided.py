"""The same search with the ranker as its judge, which knows how a camera blurs an edge."""

from collections.abc import Callable

import numpy as np

from ...common.odds import logistic
from ...grasping.contacts.observed import Contacts
from ...grasping.quality.antipodal import FEWEST_POINTS, HOPELESS
from ...grasping.survey import Survey
from ..ranker.features import Describer
from ..ranker.model import Ranker
from .search import Search

# On an object that cannot be held, the best of a thousand candidates is merely the most overrated. So one
# that geometry rejects needs this chance to be worthwhile.
UNAIDED = 0.7
IN_A_BASKET = 0.5  # and any needs this there, where the best of a hard look is overrated most


class GuidedSearch(Search):
    """Its scores are probabilities of success."""

    certain = 0.985
    doubtful = 0.88
    grazing = 1.0  # the ranker weighs shadows itself
    worthwhile = 0.3  # under this, a push or another look does more good
    hopeless = 0.05  # under this, a candidate is not even refined

    def __init__(
        self, surveyed: Survey, ranker: Ranker, nearest: Callable[[np.ndarray], np.ndarray] | None = None
    ) -> None:
        surfaces, clearance = surveyed
        super().__init__(clearance.scene, surfaces, clearance, self._encloses, nearest)
        self.worthwhile = self.worthwhile if self.scene.basket is None else IN_A_BASKET
        self._ranker, self._describer = ranker, Describer(clearance.scene, clearance.hand, surveyed)

    def _assess(self, poses: np.ndarray, widths: np.ndarray) -> tuple[np.ndarray, Contacts]:
        if not len(poses):
            return super()._assess(poses, widths)
        features, contacts = self._describer.describe(poses, widths)
        chances = logistic(self._ranker.log_odds(features.table, self.clearance.hand))
        chances *= self.judge(poses, widths, contacts)
        chances[(features.quality < HOPELESS) & (chances < UNAIDED)] *= self.worthwhile / UNAIDED
        return np.where(chances > self.hopeless, chances, 0), contacts

    @staticmethod
    def _encloses(poses: np.ndarray, widths: np.ndarray, contacts: Contacts) -> np.ndarray:
        return 1.0 * (contacts.enclosed >= FEWEST_POINTS)
