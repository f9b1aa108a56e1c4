from pathlib import Path
from typing import Annotated

from annotated_types import Interval

from ...perception.scene import Scene
from ..engine.skill import InOut, Input, Output, Skill, Status, Steps


class RecognizeObjects(Skill):
    """Match meshes from a folder to the scene's objects, and complete each match with its model.

    Objects that match nothing stay as they were seen, so it succeeds also when none is recognised.
    """

    models = Input(str | Path, doc="a folder of meshes in their true sizes, from the working folder")
    scene = InOut(Scene)
    least_fit = Input(
        Annotated[float, Interval(gt=0, le=1)],
        default=0.85,
        doc="the share of an object's points that must lie on the model",
    )
    recognized = Output(dict[int, str], doc="each recognised object's id, with the name of its mesh")

    def steps(self) -> Steps:
        from ...perception.recognition.completion import complete
        from ...perception.recognition.matching import recognize
        from ...perception.recognition.models import load_known

        known = yield from self.think(load_known, Path(self.models).expanduser())
        matches = yield from self.think(recognize, self.scene, known, self.least_fit, self.context.seed)
        self.scene = yield from self.think(complete, self.scene, matches)
        self.recognized = {match.object: match.known.name for match in matches}
        self.context.emit("scene", scene=self.scene)
        return Status.SUCCESS
