"""Ask whether a bin can take more."""

from collections.abc import Mapping
from typing import Any

from ...common.errors import unknown_name
from ...config.cell import CellSpec
from ...perception.cloud import Cloud
from ..engine.skill import Input, Output, Skill, Status


class BinFull(Skill):
    """Succeed if a bin is full: as the cameras show it, or else by the size of what this run has put in."""

    bin = Input(str, default="bin", doc="a bin of the cell")
    cloud = Input(Cloud, default=None, doc="the latest, from CaptureCloud")
    fill = Output(float, doc="the share of the bin that is taken up")
    fails = ("has_room",)

    @classmethod
    def refusal(cls, cell: CellSpec | None, inputs: Mapping[str, Any]) -> str | None:
        if cell is None or "bin" not in inputs or inputs["bin"] in cell.bins:
            return None
        return f"the cell {cell.name}: {unknown_name('bin', inputs['bin'], cell.bins)}"

    def update(self) -> Status:
        self.insist(bin=self.bin)
        self.fill = fill = self.context.bins.fill(self.bin, self.cloud)
        if self.context.bins.is_full(self.bin):
            return Status.SUCCESS
        return self.fail(f"the bin '{self.bin}' is {fill:.0%} full", "has_room")
