"""From files to ranked grasps, by the same steps as a tree takes."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...config.errors import InputError
from ...config.hand import HandSpec, load_hand
from ...learning.ranker.adaptation import recall_ranker
from ...learning.recall import choose_planners, make_planner
from ...learning.store import ExperienceStore
from ...learning.store.database import default_path
from ...perception.anywhere import perceive
from ...perception.area import Area
from ...perception.files import Capture, ReadOptions, read_capture, read_fused
from ...perception.scene import Scene
from ...planners.grasp import Grasp
from ...planners.planner import Proposal, Query
from ...planners.ranking import rank
from ...planners.selection import AUTO, propose

Files = Sequence[tuple[str, ReadOptions]]  # one, or several to fuse


@dataclass(frozen=True, eq=False)
class Answer:
    capture: Capture
    scene: Scene
    hand: HandSpec
    proposal: Proposal
    grasps: list[Grasp]  # best first
    seconds: float
    as_recorded: bool | None = None  # of a replay: whether these are the run's grasps

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.capture.warnings + self.scene.warnings


@dataclass(frozen=True, eq=False)
class Choices:
    """The flags. None leaves one to its default, or to a recorded attempt."""

    planner: str | None = None
    hand: str | None = None
    task: str | None = None
    seed: int | None = None
    experience: Path | None = None
    crop: np.ndarray | None = None
    ranker: bool = True


class Planning:
    """What stays the same from file to file."""

    def __init__(self, choices: Choices) -> None:
        self.choices, self.hand = choices, load_hand(choices.hand or "parallel-80")
        self.task, self.seed = choices.task or "pick", choices.seed or 0
        stored = choices.experience or default_path().is_file()
        self.store = ExperienceStore(choices.experience, create=False) if stored else None
        self.planners = choose_planners(self.task, self.hand, choices.planner or AUTO, self.store)
        self.crop = None if choices.crop is None else Area(choices.crop)
        self.ranker = recall_ranker(self.hand, self.store) if choices.ranker else None

    def answer(self, files: Files) -> Answer:
        start = time.perf_counter()
        capture = read_capture(*files[0]) if len(files) == 1 else read_fused(files)
        try:
            scene = self._perceive(capture)
            planners = (make_planner(name, self.hand, self.store) for name in self.planners)
            proposal = propose(planners, Query(scene, self.hand, self.task, self.seed))
        except InputError as error:
            raise InputError(f"{files[0][0]}: {error}") from None
        except MemoryError:
            raise InputError(
                f"{files[0][0]}: there is not enough memory for its {len(capture.cloud):,} points"
            ) from None
        grasps = self.ranker.score(proposal.grasps, scene, self.hand) if self.ranker else proposal.grasps
        return Answer(capture, scene, self.hand, proposal, rank(grasps, scene), time.perf_counter() - start)

    def _perceive(self, capture: Capture) -> Scene:
        cloud = capture.cloud
        if self.crop is not None and not self.crop.contains(cloud.points).any():
            spans = zip("xyz", cloud.points.min(axis=0), cloud.points.max(axis=0), strict=True)
            extent = ", ".join(f"{axis} {low:.3f} to {high:.3f}" for axis, low, high in spans)
            raise InputError(f"--crop leaves nothing; the cloud's extent in metres is {extent}")
        return capture.scene or perceive(cloud, self.crop)
