"""Pick nothing that cannot be put away."""

import numpy as np

from ...config.spec import PoseSpec
from ...perception.cloud import Cloud
from ..basic.ask_operator import YES_OR_NO, choose
from ..engine.skill import Input, Skill, Status, Steps


class EnsureRoom(Skill):
    """Succeed unless the destination is a full bin. With `ask`, a person may empty it first."""

    at = Input(str | PoseSpec | np.ndarray, default="bin", doc="as for Place; a pose always has room")
    ask = Input(bool, default=False, doc="wait for the operator to empty a full bin")
    cloud = Input(Cloud, default=None, doc="the latest, from CaptureCloud")
    fails = ("bin_full",)

    def steps(self) -> Steps:
        bins, at = self.context.bins, self.at
        if not isinstance(at, str) or not bins.is_full(at, self.cloud):
            return Status.SUCCESS
        if self.ask:
            question = f"The bin '{at}' is full. Have you emptied it, and is everyone clear of the robot?"
            if (yield from choose(self.context, question, YES_OR_NO)) == "yes":
                bins.emptied(at)
                return Status.SUCCESS
        return self.fail(f"{bins.complaint(at)}: empty it, and run again", "bin_full")
