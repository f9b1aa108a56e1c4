"""The `parts` protocol."""

import time

from pydantic import Field

from ...config.spec import Spec
from ...learning.demonstrator import generate_demonstrations
from ...learning.parts.training import train
from ..protocol import Protocol
from ..results import Report
from ..yardstick import find_capture, yardstick


class PartOptions(Spec):
    demonstrations: int = Field(32, ge=1, description="How many to generate.")


class Parts(Protocol):
    """From generated demonstrations to a dictionary of parts: its size, and the time that it takes."""

    Options = PartOptions

    def run(self) -> Report:
        settings = self.settings
        shown = generate_demonstrations(settings.hand, self.options.demonstrations, settings.seed)
        start = time.perf_counter()
        groups = train(shown, settings.hand, seed=settings.seed)
        seconds, capture = time.perf_counter() - start, find_capture(settings.objects)
        record = {
            "protocol": settings.protocol,
            "hand": settings.hand.name,
            "demonstrations": len(shown),
            "candidates": sum(len(group.parts) for group in groups),
            "prototypes": sum(len(group.prototypes) for group in groups),
            "time": round(seconds / (yardstick(capture) if capture else 1), 2),
            "unit": "yardsticks" if capture else "seconds",
        }
        line = (
            "{demonstrations} demonstrations, {candidates} candidates, {prototypes} prototypes, {time} {unit}"
        )
        return Report(record, [f"parts: hand {settings.hand.name}", line.format_map(record)])
