"""The ranker of a cup's grasps."""

from collections.abc import Sequence

import numpy as np

from ...common.odds import logit
from ...grasping.collision.clearance import Verdict
from ...grasping.grasp import Grasp
from ...grasping.suction.features import hold_features, seal_features
from ...grasping.suction.model import shipped_model
from ...grasping.suction.quality import below
from ...grasping.suction.survey import cup_survey
from ...grasping.survey import AnySurvey
from ...perception.scene import Scene
from ...robots.hands.suction import PRESS, SuctionSpec

AIRTIGHT = 0.95  # the chance, by assumption, that an object is not porous: no camera can tell
BLOCKED = 0.1  # of its chance is left to a cup whose stem hits something


def cup_rows(
    grasps: Sequence[Grasp], scene: Scene, cup: SuctionSpec, earlier: AnySurvey | None
) -> np.ndarray:
    """For each grasp, its log odds and the ranker's measures. Its depth is the margin round the lip."""
    survey, poses = cup_survey(scene, cup, earlier), np.array([grasp.pose for grasp in grasps])
    seat, room = survey.seat(poses), survey.obstacles.room(poses)
    chance = shipped_model().chance(seal_features(seat, survey), hold_features(seat, room, survey))
    # The model has seen only poses that lie on a surface and can be reached. Another planner's may not.
    height, slant = seat.lip.plane[:, 0], np.arctan(np.hypot(*seat.lip.plane[:, 1:].T))
    chance *= below(np.abs(height), PRESS, PRESS / 10) * below(slant, cup.seal_angle, cup.seal_angle / 12)
    chance *= AIRTIGHT * np.where(room.verdicts == Verdict.CLEAR, 1, BLOCKED)
    measures = [
        seat.lip.margins.min(axis=1),
        seat.load.lever,
        room.beside.min(axis=1),
        poses[:, :3, 3] @ scene.up - survey.surroundings.floor,
        np.arccos((-poses[:, :3, 2] @ scene.up).clip(-1, 1)),
    ]
    return np.column_stack([logit(chance), *measures]).round(5)
