"""The objects of a task's scene: a member of its class, and others that are plainly not."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ....common.errors import InputError
from ....config.hand import HandSpec
from ....config.scene import SceneSpec
from ....config.task import TaskSpec
from ..families import FAMILIES
from ..model import ObjectModel
from ..objects.catalogue import draw_objects
from ..objects.scans import index_entry, load_scan, mesh_files
from ..objects.sizing import shifted, sized, why_left_out
from .anatomy import RULES, dissect

BYSTANDERS = ("box", "can", "bottle", "fruit", "toy")


def scans_of(folder: Path, classes: tuple[str, ...]) -> list[tuple[Path, str]]:
    """The meshes of some classes, each with its class: by the `category` of an index.csv, else by name."""
    named = [(file, index_entry(file).get("category") or file.stem.lower()) for file in mesh_files(folder)]
    return [(file, name) for file, label in named for name in classes if name in label and name in RULES]


def draw_member(
    task: TaskSpec, hand: HandSpec, scene: SceneSpec, rng: np.random.Generator, folder: Path | None = None
) -> ObjectModel:
    """One object of the task's classes with its true parts, generated or from a folder."""
    if folder is None:
        if not (families := tuple(name for name in task.classes if name in FAMILIES)):
            raise InputError(
                f"the simulator generates no {' or '.join(task.classes) or 'object for a task with no class'}"
            )
        return draw_objects(scene.model_copy(update={"count": (1, 1), "families": families}), hand, rng)[0]
    if not (scans := scans_of(folder, task.classes)):
        raise InputError(
            f"{folder}: no mesh is a {' or '.join(task.classes)} by its name or by index.csv; "
            f"the parts of a scan can be found for: {', '.join(RULES)}"
        )
    if scene.conditions.true_size:
        reasons = {file: why_left_out(load_scan(file), hand, scene) for file, _ in scans}
        if not (scans := [scan for scan in scans if not reasons[scan[0]]]):
            raise InputError("\n".join(f"{file}: it is {reason}" for file, reason in reasons.items()))
    file, object_class = scans[rng.integers(len(scans))]
    model, _ = dissect(load_scan(file), object_class)
    return shifted(sized(replace(model, density=sized(file, hand, scene).density), hand, scene), scene)


def draw_bystanders(
    count: int, hand: HandSpec, scene: SceneSpec, rng: np.random.Generator
) -> list[ObjectModel]:
    others = scene.model_copy(update={"count": (count, count), "families": scene.families or BYSTANDERS})
    return draw_objects(others, hand, rng)
