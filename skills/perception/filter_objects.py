import math
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from annotated_types import Ge

from ...config.colors import ColorName
from ...perception.detection.colors import with_color_names
from ...perception.detection.labels import has_label
from ...perception.scene import Scene, SceneObject
from ..engine.node import LOST, UNSURE
from ..engine.skill import InOut, Input, Skill, Status
from ..engine.values import Count, Names, as_list

if TYPE_CHECKING:
    from ...config.cell import CellSpec

Metres = Annotated[float, Ge(0)]
Point = tuple[float, float, float]
Order = Literal["nearest", "tallest", "largest", "smallest", "broadest"]


class FilterObjects(Skill):
    """Keep the objects that fit by colour, label, size, height or place, or the first in some order.

    The others remain obstacles. If none fits, it fails and leaves the scene as it was: as `lost`,
    if one of that colour or label fell and was not seen again.
    """

    fails = ("no_match", UNSURE, LOST)
    criteria = (
        "color",
        "label",
        "min_size",
        "max_size",
        "min_height",
        "max_height",
        "within",
        "first",
        "keep",
    )

    scene = InOut(Scene)
    min_size = Input(Metres, default=None, doc="of an object's longest seen extent, m")
    max_size = Input(Metres, default=None, doc="of an object's longest seen extent, m")
    min_height = Input(Metres, default=None, doc="of its top over the table, m")
    max_height = Input(Metres, default=None, doc="of its top over the table, m")
    within = Input(tuple[Point, Point], default=None, doc="opposite corners of a box that holds its centre")
    first = Input(Order, default=None, doc="the order to put them in; nearest if only `near` is given")
    near = Input(Point, default=(0.0, 0.0, 0.0), doc="where nearest is measured from; the robot's base")
    keep = Input(Count, default=None, doc="at most this many; one if `first` is given, else all")
    color = Input(
        ColorName | list[ColorName],
        default=None,
        doc="its main colour is this one, or one of these",
        wired_only=True,
    )
    label = Input(
        Names,
        default=None,
        doc="it has this label or one of these, from DetectObjects or RecognizeObjects",
        wired_only=True,
    )

    @classmethod
    def refusal(cls, cell: "CellSpec | None", inputs: Mapping[str, Any]) -> str | None:
        for measure in ("size", "height"):
            low, high = inputs.get(f"min_{measure}"), inputs.get(f"max_{measure}")
            if low is not None and high is not None and low > high:
                return f"min_{measure} is above max_{measure}, so nothing can fit"
        empty = [port for port in ("color", "label") if inputs.get(port) == []]
        return f"{empty[0]} is an empty list, so nothing can fit" if empty else None

    def update(self) -> Status:
        scene = self.scene if self.color is None else with_color_names(self.scene)
        if self.color is not None and scene.objects and not any(item.color_name for item in scene.objects):
            return self.fail("no colour image shows the objects, so their colours are unknown", UNSURE)
        kept = [item for item in scene.objects if self._fits(item, scene)]
        if (
            not kept
            and (self.color or self.label)
            and any(map(self._is_named, self.context.losses.objects()))
        ):
            return self.fail(f"{self._complaint(scene)}; but one fell and could not be seen again", LOST)
        if not kept:
            return self.fail(self._complaint(scene), "no_match")
        if any(self.near) and self.first not in (None, "nearest"):
            self.context.emit("log", message=f"{self.name}: near has no effect, as first is {self.first}")
        if self.first or any(self.near):
            kept.sort(key=lambda item: self._rank(item, scene))
        self.scene = replace(scene, objects=tuple(kept[: self.keep or (1 if self.first else None)]))
        return Status.SUCCESS

    def _is_named(self, item: SceneObject) -> bool:
        by_color = self.color is None or item.color_name in as_list(self.color)
        return by_color and (self.label is None or has_label(item, as_list(self.label)))

    def _fits(self, item: SceneObject, scene: Scene) -> bool:
        if not self._is_named(item):
            return False
        if self.within is not None:
            low, high = np.sort(self.within, axis=0)
            if (item.centre < low).any() or (item.centre > high).any():
                return False
        return _between(item.size, self.min_size, self.max_size) and _between(
            scene.height(item), self.min_height, self.max_height
        )

    def _complaint(self, scene: Scene) -> str:
        objects, counted = scene.objects, f"of {len(scene.objects)} in the scene"
        colors = sorted({item.color_name for item in objects if item.color_name})
        if objects and self.color is not None and not set(colors) & set(as_list(self.color)):
            return f"no object is {' or '.join(as_list(self.color))}, {counted}; they are {', '.join(colors)}"
        if self.label is not None and not any(has_label(item, as_list(self.label)) for item in objects):
            labels = ", ".join(sorted({label for item in objects for label in item.labels}))
            known = f"; they have {labels}" if labels else "; none has a label" * bool(objects)
            return f"no object has the label {' or '.join(as_list(self.label))}, {counted}{known}"
        return f"no object fits the filter, {counted}"

    def _rank(self, item: SceneObject, scene: Scene) -> float:
        if self.first in (None, "nearest"):
            return math.dist(item.centre, self.near)
        if self.first == "tallest":
            return -scene.height(item)
        if self.first == "broadest":
            from ...perception.recognition.footprint import Footprint

            return -Footprint.of(item.points).area
        return item.size if self.first == "smallest" else -item.size


def _between(value: float, low: float | None, high: float | None) -> bool:
    return (low is None or value >= low) and (high is None or value <= high)
