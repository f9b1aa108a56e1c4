"""What the `templates` planner learns: a template from each demonstration, and where each fails and holds."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from ...common.errors import InputError
from ...config.hand import HandSpec
from ...grasping.attempt import Attempt
from ..experience import Arrays, Lesson, Store
from .clustering import cluster
from .heightmaps import Heightmaps, Relief, map_size
from .library import from_arrays, shipped_library, to_arrays
from .template import Template

SHOWN, TRIED = "templates.shown", "templates"  # the names under which the store keeps the two kinds of lesson


def recall(store: Store, hand: HandSpec) -> list[Template]:
    """The shipped templates and the taught ones, each with its feedback."""
    taught = {template.id: template for template in _taught(store, hand)}
    shipped = [template for template in shipped_library(hand) if template.id not in taught]
    return with_feedback([*shipped, *taught.values()], store, hand)


def learn(attempt: Attempt, hand: HandSpec) -> Iterator[Lesson]:
    """The heightmap that was matched: a negative or a positive, by an outcome that may yet be corrected."""
    details, item = attempt.grasp.details, attempt.scene.object(attempt.grasp.object)
    if item is not None and "template" in details:
        shape = Relief(attempt.scene, item, map_size(hand)).at(np.array([details["map"]]))
        arrays = {"heights": shape.heights.astype(np.float16), "kinds": shape.kinds}
        yield Lesson(TRIED, hand.name, details["template"], arrays)


def with_feedback(library: Sequence[Template], store: Store, hand: HandSpec) -> list[Template]:
    """Give each template the clustered heightmaps on which it failed and held. Only new ones cost time."""
    templates = {template.id: template for template in library}

    def fold(summary: Arrays, lessons: list[Lesson]) -> Arrays:
        groups, limits = _groups(summary), cache(lambda id: templates[id].limits(hand))
        for lesson in lessons:
            if lesson.lifted is not None and lesson.topic in templates:
                key = _key(lesson.topic, lesson.lifted)
                grown = Heightmaps.join([groups[key], Heightmaps.of(**lesson.arrays)])
                groups[key] = cluster(grown, limits(lesson.topic))
        joined = Heightmaps.join([Heightmaps.of(), *groups.values()])
        keys = np.array([key for key, maps in groups.items() for _ in range(len(maps))], str)
        return {"keys": keys, "heights": joined.heights.astype(np.float16), "kinds": joined.kinds}

    groups = _groups(store.digest(TRIED, hand.name, fold))
    return [
        replace(entry, negatives=groups[_key(entry.id, False)], positives=groups[_key(entry.id, True)])
        for entry in library
    ]


def _key(id: str, lifted: bool) -> str:
    return f"{id} {'held' if lifted else 'failed'}"


def _groups(summary: Arrays) -> dict[str, Heightmaps]:
    groups: dict[str, Heightmaps] = defaultdict(Heightmaps.of)
    if summary:
        maps, keys = Heightmaps.of(summary["heights"], summary["kinds"]), summary["keys"]
        groups.update({str(key): maps.take(np.flatnonzero(keys == key)) for key in np.unique(keys)})
    return groups


def _taught(store: Store, hand: HandSpec) -> Iterator[Template]:
    """A template is taken from its demonstration once, and then kept beside it."""
    known = {lesson.topic: lesson.arrays for lesson in store.lessons(SHOWN, hand.name)}
    for record in store.demonstration_records(hand.name):
        if record.id not in known:
            for shown in store.demonstrations(id=record.id):
                template = Template.shown(record.id, shown.scene, shown.grasp, hand)
                known[record.id] = to_arrays([template], hand) if template else {}
                with suppress(InputError):  # a read-only store still teaches
                    store.add_lesson(Lesson(SHOWN, hand.name, record.id, known[record.id]))
        if known.get(record.id):
            yield from from_arrays(known[record.id], hand)
