"""The trained ranker: a few small networks, and the line that turns their merit into log odds."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from typing import Self, cast

import numpy as np

from ...common.errors import InputError
from ...common.files import UNREADABLE, load_arrays, save_arrays
from ...common.odds import logistic
from ...config.hand import HandSpec
from ...grasping.details import Details
from ...grasping.grasp import Grasp
from ...grasping.survey import AnySurvey
from ...perception.scene import Scene
from ...robots.hands import hand_model
from ...robots.hands.suction import SuctionSpec
from .cup import cup_rows
from .features import MEASURES, features_of

FORMAT = 2  # 1 had fewer features
SHIPPED = Path(__file__).with_name("ranker.npz")
LAYERS = 3
MECHANICS = 0.5  # the say of the geometric quality, which stays sane on shapes unlike any in training
SUREST_BLIND = 0.9  # by assumption: simulated shadows hide fewer surprises than real ones
SUREST_STRIKING = 0.25  # by assumption too: training has few, as no planner offers one
USUAL = np.array([4, 0.02, 0.01, 0.006, 0.06])  # a grasp's log odds; its depth, lever, clearance and width, m
USUAL_SPREAD = np.array([4, 0.015, 0.02, 0.005, 0.03])
LOW = 0.02  # m over the table, over which its nearness ceases to matter


@dataclass(frozen=True, eq=False)
class Ranker:
    """`weights` and `biases` have an array for each layer, whose first axis counts the networks."""

    mean: np.ndarray
    scale: np.ndarray
    weights: tuple[np.ndarray, ...]
    biases: tuple[np.ndarray, ...]
    calibration: np.ndarray  # slope and intercept, for a parallel hand and for a fingered one
    adaptation: np.ndarray | None = None  # what one cell adds to the log odds: a weight for each `evidence`
    mechanics: float = MECHANICS

    def merit(self, table: np.ndarray) -> np.ndarray:
        """High for a grasp that holds with a margin. It is on no particular scale."""
        values = ((table[:, -len(self.mean) :] - self.mean) / self.scale).clip(-6, 6)
        for weights, biases in zip(self.weights[:-1], self.biases, strict=False):
            values = np.maximum(values @ weights + biases[:, None], 0)
        learned = (values @ self.weights[-1] + self.biases[-1][:, None]).mean(axis=(0, 2))
        return learned + self.mechanics * table[:, -1]

    def log_odds(self, table: np.ndarray, hand: HandSpec) -> np.ndarray:
        slope, intercept = self.calibration[int(hand_model(hand).jointed)]
        return slope * self.merit(table) + intercept

    def score(
        self, grasps: Sequence[Grasp], scene: Scene, hand: HandSpec, survey: AnySurvey | None = None
    ) -> list[Grasp]:
        """The grasps in the same order, each with its probability of success as its score.

        The `survey` of the planner's proposal saves making another.
        """
        if isinstance(hand, SuctionSpec) and grasps:
            return list(map(self._scored, grasps, cup_rows(grasps, scene, hand, survey).tolist()))
        model, rows = hand_model(hand), np.zeros((len(grasps), 1 + len(MEASURES)))
        by_hand: dict[HandSpec, dict[int, Grasp]] = {}
        for index, grasp in enumerate(grasps):
            jaws = model.as_jaws(grasp.joints)
            judged = replace(grasp, pose=grasp.pose @ jaws[0], joints=None) if jaws else grasp
            by_hand.setdefault(jaws[1] if jaws else hand, {})[index] = judged
        for spec, group in by_hand.items():
            rows[list(group)] = self._rows(list(group.values()), scene, spec, survey)
        return [self._scored(grasp, row) for grasp, row in zip(grasps, rows.tolist(), strict=True)]

    def _rows(
        self, grasps: Sequence[Grasp], scene: Scene, hand: HandSpec, survey: AnySurvey | None
    ) -> np.ndarray:
        """For each grasp, its log odds and its `MEASURES`."""
        features = features_of(grasps, scene, hand, survey)
        log_odds = self.log_odds(features.table, hand)
        for capped, surest in ((features.blind, SUREST_BLIND), (features.strikes, SUREST_STRIKING)):
            lesser = -np.logaddexp(-2 * log_odds, -2 * np.log(surest / (1 - surest))) / 2  # smooth: no ties
            log_odds = np.where(capped, lesser, log_odds)
        return np.column_stack([log_odds, features.measures]).round(5)

    def _scored(self, grasp: Grasp, row: list[float]) -> Grasp:
        measures = cast(Details, dict(zip(("log_odds", *MEASURES), row, strict=True)))
        grasp = replace(grasp, details={"planner_score": float(grasp.score), **grasp.details, **measures})
        log_odds = row[0] + (0 if self.adaptation is None else evidence(grasp) @ self.adaptation)
        return replace(grasp, score=float(logistic(log_odds)))

    def save(self, path: Path) -> None:
        arrays = {name: value for name, value in asdict(self).items() if isinstance(value, np.ndarray)}
        for layer, (weights, biases) in enumerate(zip(self.weights, self.biases, strict=True)):
            arrays |= {f"weights{layer}": weights.astype(np.float16), f"biases{layer}": biases}
        save_arrays({"format": FORMAT, "mechanics": self.mechanics, **arrays}, path)

    @classmethod
    def load(cls, path: Path) -> Self:
        try:
            data = load_arrays(path)
            if data["format"] > FORMAT:
                raise InputError(f"{path}: a ranker of format {data['format']}; this version reads {FORMAT}")
            weights, biases = (
                tuple(data[f"{kind}{layer}"].astype(np.float32) for layer in range(LAYERS))
                for kind in ("weights", "biases")
            )
            mechanics = float(data.get("mechanics", MECHANICS))
            return cls(data["mean"], data["scale"], weights, biases, data["calibration"], None, mechanics)
        except UNREADABLE:
            raise InputError(f"{path}: this is no ranker; `grasptree train ranker` makes one") from None


@cache
def shipped_ranker() -> Ranker:
    return Ranker.load(SHIPPED)


def evidence(grasp: Grasp) -> np.ndarray:
    """What may matter more in one cell than in training, of a scored grasp: each about ±1."""
    details = grasp.details
    # Attempts that were stored without a height and a tilt come from cells, which have z up.
    height = details.get("height", grasp.position[2])
    tilt = details.get("tilt", np.arccos(-grasp.approach[2].clip(-1, 1)))
    low, aslant = np.exp(-max(height, 0) / LOW), 1 - np.cos(tilt)
    measured = np.array(
        [details["log_odds"], details["depth"], details["lever"], details["clearance"], grasp.width]
    )
    return np.array([1, *(measured - USUAL) / USUAL_SPREAD, 2 * low, 3 * aslant]).clip(-3, 3)
