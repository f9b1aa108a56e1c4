"""Build the maps of a user's task, from the mesh and the demonstrations that its file names."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from pydantic import ConfigDict

from ...common.errors import InputError, unknown_name
from ...common.poses import transform
from ...config.hand import HandSpec, load_hand
from ...config.spec import locate
from ...config.task import load_task, task_label
from ...grasping.contacts.touch import touch
from ...planners.semantic.affordance_map import AffordanceMap, Example, load_map
from ...planners.semantic.map_files import own_map_file
from ...planners.semantic.matching.source import Source
from ...robots.constraint import ClosedHand, Requirement
from ...robots.hands import fingers_of, hand_model
from ...robots.parts import Part
from ..demonstration import Demonstration
from ..teaching.files import DemonstrationFile, read_demonstrations
from .examples import record_example
from .sources import make_source, squared_up

SAME_MESH = 1e-5  # m


class InTaskFile(DemonstrationFile):
    model_config = ConfigDict(extra="ignore")


def taught_maps(task: str, hand: str | None = None) -> dict[Path, AffordanceMap]:
    """Each demonstrated class's map, by the file in which the planner will look for it."""
    spec, file = load_task(task), locate("task", task)
    if not (spec.classes and spec.demonstrations):
        raise InputError(f"{file}: to be taught, a task needs `classes`, and `demonstrations` on a mesh")
    shown = read_demonstrations(file, hand, task_label(task), spec.classes[0], InTaskFile)
    model = load_hand(hand) if hand else load_hand(spec.hand or "parallel-80", file.parent)
    maps = {}
    for name in dict.fromkeys(str(each.object_class) for each in shown):
        if name not in spec.classes:
            raise InputError(f"{file}: demonstrations: {unknown_name('class', name, spec.classes)}")
        path, own = own_map_file(task, name), [each for each in shown if each.object_class == name]
        maps[path] = _taught_map(task, model, own, load_map(path) if path.is_file() else None)
    return maps


def _taught_map(
    task: str, hand: HandSpec, shown: Sequence[Demonstration], earlier: AffordanceMap | None
) -> AffordanceMap:
    """From demonstrations on one mesh. An `earlier` map keeps its examples of other tasks and hands."""
    spec, model = load_task(task), shown[0].model
    if model is None or any(d.model is None or not _same(d.model.vertices, model.vertices) for d in shown):
        raise InputError("a class has one source object: give all its demonstrations on the same mesh")
    T_source_mesh = squared_up(model.vertices)
    boxes = {name: Part.box(*map(np.array, (p.min, p.max, p.axis))) for name, p in spec.parts.items()}
    parts = {
        **(earlier.source.parts if earlier else {}),
        **{n: p.moved(T_source_mesh) for n, p in boxes.items()},
    }
    for name in set(spec.constraint.names) - set(parts):
        raise InputError(
            f"{task}: constraint: {unknown_name('part', name, parts)}; describe it under `parts`"
        )
    source = make_source(transform(T_source_mesh, model.vertices), model.faces, parts)

    examples = [_taught(source, task, hand, each, T_source_mesh @ each.grasp.pose) for each in shown]
    renewed = {(example.task, example.hand) for example in examples}
    kept = [e for e in earlier.examples if (e.task, e.hand) not in renewed] if earlier else []
    if earlier and kept and not _same(earlier.source.surface.points, source.surface.points):
        others = ", ".join(sorted({f"{example.task} ({example.hand})" for example in kept}))
        raise InputError(
            f"the class's map was built on another mesh, for {others}: use that mesh, or another class"
        )
    return AffordanceMap(source, (*kept, *examples))


def _taught(
    source: Source, task: str, hand: HandSpec, shown: Demonstration, T_source_grasp: np.ndarray
) -> Example:
    """The contacts are where the fingers meet the mesh as they close."""
    grasp, model = shown.grasp, hand_model(hand)
    spread, opened = (
        model.spread_of(grasp.joints),
        np.full((1, len(model.finger_tips(grasp.width))), grasp.width / 2),
    )
    touches = touch(source.surface, hand, T_source_grasp[None], opened, np.array([spread]))
    if not touches.met.all():
        raise InputError(f"{shown.source}: in the demonstration, a finger closes without meeting the object")
    width, joints = fingers_of(hand).posture(touches.radii[0], spread)
    contacts = touches.points[0]
    closed = ClosedHand(hand, T_source_grasp, width, joints, transform(T_source_grasp, contacts))
    if breach := Requirement(load_task(task).constraint, source.parts).breach(closed):
        raise InputError(f"{shown.source}: the demonstration {breach}, which the task forbids")
    return record_example(task_label(task), hand, T_source_grasp, contacts, np.array(joints or [width]))


def _same(a: np.ndarray, b: np.ndarray) -> bool:
    return a.shape == b.shape and np.allclose(a, b, atol=SAME_MESH)
