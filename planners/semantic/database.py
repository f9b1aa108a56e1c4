"""The semantic grasp database: grasps planned once on scanned models, kept in a file in their folder."""

import json
from collections.abc import Sequence
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from typing import Any

from ...common.errors import InputError
from ...common.files import replacing
from ...config.hand import HandSpec
from ...config.task import task_label
from ...grasping.collision.clearance import Clearance
from ...grasping.grasp import Grasp
from ...perception.recognition.completion import complete
from ...perception.recognition.matching import recognize
from ...perception.recognition.models import KnownObject, load_known
from ...perception.scene import Scene
from ..planner import Proposal
from .landmarks import moved

FORMAT = 1
FILE = "semantic-grasps.json"
DRAW_BACK = 0.01  # m at most, to clear the table


class GraspDatabase:
    """Grasps in each model's own frame, by its name, a task and a hand."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.path = folder, folder / FILE
        self._entries: dict[str, Any] = {}
        if self.path.exists():
            try:
                stored = json.loads(self.path.read_text())
                version, self._entries = stored["format"], dict(stored["entries"])
            except (OSError, ValueError, KeyError, TypeError):
                raise InputError(f"{self.path}: it is not a grasp database, or it is damaged") from None
            if version != FORMAT:
                raise InputError(f"{self.path}: a database of format {version}; this version reads {FORMAT}")

    def get(self, known: KnownObject, task: str, hand: HandSpec) -> list[Grasp]:
        """None are left of a mesh that has changed since."""
        entry = self._entries.get(_key(known, task, hand))
        return (
            [Grasp.from_json(g) for g in entry["grasps"]] if entry and entry["mesh"] == _digest(known) else []
        )

    def put(self, known: KnownObject, task: str, hand: HandSpec, grasps: Sequence[Grasp]) -> None:
        self._entries[_key(known, task, hand)] = {
            "mesh": _digest(known),
            "grasps": [g.to_json() for g in grasps],
        }

    def save(self) -> None:
        with replacing(self.path) as file:
            file.write(json.dumps({"format": FORMAT, "entries": self._entries}).encode())

    def fetch(self, scene: Scene, task: str, hand: HandSpec, seed: int = 0) -> Proposal:
        """Recognise the models that have grasps for a task, and give those that are clear."""
        stored = {
            known: grasps for known in load_known(self.folder) if (grasps := self.get(known, task, hand))
        }
        if not stored:
            raise InputError(
                f"{self.path} has no grasp for {task_label(task)} with the {hand.name}; "
                f"plan them with `grasptree train semantic {task} --scans {self.folder} --hand {hand.name}`"
            )
        matches = recognize(scene, list(stored), seed=seed)
        if not matches:
            return Proposal(reason=f"there is no {' or '.join(known.name for known in stored)} in the scene")
        clearance = Clearance(complete(scene, matches), hand, graze=True)
        placed = [
            _drawn_back(replace(moved(grasp, match.T_world_model), object=match.object), clearance)
            for match in matches
            for grasp in stored[match.known]
        ]
        clear, rejected = clearance.sift(placed)
        reason = f"as the {matches[0].known.name} lies, none of its {len(placed)} stored grasps is clear"
        return Proposal(tuple(sorted(clear, key=lambda g: -g.score)), None if clear else reason, rejected)


def _drawn_back(grasp: Grasp, clearance: Clearance) -> Grasp:
    room = float(clearance.room_to_close(grasp.pose[None], grasp.width, grasp.joints)[0])
    T = grasp.pose.copy()
    T[:3, 3] += max(min(room - 1e-4, 0), -DRAW_BACK) * grasp.approach
    return replace(grasp, pose=T)


def _key(known: KnownObject, task: str, hand: HandSpec) -> str:
    return f"{known.name}/{task_label(task)}/{hand.name}"


def _digest(known: KnownObject) -> str:
    return sha256(known.mesh.vertices.astype("<f4").tobytes()).hexdigest()[:16]
