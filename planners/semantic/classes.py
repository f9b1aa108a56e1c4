"""Which objects of a scene belong to which class."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...common.errors import InputError, unknown_name
from ...perception.scene import Scene
from .map_files import SHIPPED

if TYPE_CHECKING:
    from .matching.source import Source

PLAIN = 0.6  # of a sight with next to no hollow: in a heap, the corner of any box passes for such a vessel


def shipped_classes() -> list[str]:
    return sorted(file.stem for file in SHIPPED.glob("*.npz") if "." not in file.stem)


def shipped_sources(classes: Sequence[str]) -> dict[str, list["Source"]]:
    from .affordance_map import load_maps  # seconds of imports, which a tree's check does without

    for name in set(classes) - set(shipped_classes()):
        raise InputError(unknown_name("class", name, shipped_classes()))
    return {name: [each.source for each in load_maps(SHIPPED / f"{name}.npz")] for name in classes}


def classify(scene: Scene, classes: Sequence[str], doubtful: bool = False) -> dict[int, str]:
    """The class of each object that is a member of one of `classes`, by the object's id, the surest first.

    It errs towards no label: a mug counts only while its handle is in plain sight. With `doubtful`, what
    might be one if it were turned over, as any cup or can might, is labelled ``maybe mug``.
    """
    from .matching.recognition import find_members

    labels = {}
    for member in find_members(scene, shipped_sources(classes), doubtful=doubtful):
        glimpsed = member.flaws.plain > PLAIN and not member.sighting.rests
        sure = member.recognised and not member.flaws.bare and not glimpsed
        for item in scene.objects if sure or doubtful else ():
            if item.id in member.sighting.ids and member.accounts_for(item.points):
                labels[item.id] = member.object_class if sure else f"maybe {member.object_class}"
    return labels
