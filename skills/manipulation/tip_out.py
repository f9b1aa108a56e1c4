"""Be rid of what came along."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from ...config.cell import CellSpec
from ...config.spec import Positive
from ..engine.skill import Input, Status, Steps
from ..engine.tracking import FELL
from ..motion.moving import unknown_bin
from .delivering import Delivering

TILTS = 2.35, -1.0  # rad: one of the two turns the mouth down, whether a vessel stands or lies
SLIDING = 0.4  # s that the contents are given to slide out


class TipOut(Delivering):
    """Tip the held object both ways and right it again, so that what lies in it or on it falls off.

    Unlike `Pour`, it need not know the object, nor which way up that is.
    """

    into = Input(str, default=None, doc="a bin; else over the middle of the pick area", wired_only=True)
    max_mass = Input(Positive, default=0.7, doc="kg; a heavier load would twist out of the fingers")
    fails = (*Delivering.fails, "weak_hold")

    @classmethod
    def refusal(cls, cell: CellSpec | None, inputs: Mapping[str, Any]) -> str | None:
        return unknown_bin(cell, inputs.get("into"))

    def describe(self) -> str:
        return "tipping the object"

    def act(self) -> Steps:
        from ...robots.motion.pouring import plan_tip

        self.insist(into=self.into)
        context = self.context
        if not (yield from self.still_holding()) or (carried := context.carried) is None:
            return self.fail("the hand holds nothing that it was seen to pick up", "empty_hand")
        if self.by_suction or (carried.mass or 0) > self.max_mass:
            load = "on a cup" if self.by_suction else f"of {carried.mass:.1f} kg"
            return self.fail(f"a load {load} is not tipped, as it would fall", "weak_hold")
        spec = context.cell.spec
        over = (spec.search_bounds.mean(axis=0) if self.into is None else spec.bins[self.into].position)[:2]
        for tilt in TILTS:
            transit, tip = yield from self.plan(carried.scene, partial(plan_tip, over=over, tilt=tilt))
            yield from self.follow(transit)
            yield from self.follow(tip)
            yield from self.sleep(SLIDING)
            yield from self.follow(tip.backwards())
        return Status.SUCCESS if (yield from self.still_holding()) else self.fail(FELL, "dropped")
