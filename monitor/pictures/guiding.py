"""A picture of the hand that a person is posing."""

from pathlib import Path
from typing import Any

from ...config.hand import HandSpec
from ...trees.run import Observer
from .scene import GREEN, RED, draw_scene, save_picture


class GuidingPicture(Observer):
    """Redraws one file whenever the hand has moved: green once it holds an object, red until then."""

    def __init__(self, path: Path, hand: HandSpec) -> None:
        self._path, self._hand = path, hand

    def on_event(self, name: str, data: dict[str, Any]) -> None:
        if name == "guiding":
            colour = GREEN if data["holds"] else RED
            image = draw_scene(
                data["scene"], [data["grasp"]], self._hand, title=data["verdict"], colour=colour
            )
            save_picture(image, self._path)
