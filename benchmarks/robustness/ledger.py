"""What the runs of a soak said of themselves, beside what the simulator knows."""

from collections import Counter
from collections.abc import Mapping

from ...robots.sim.cell import SimCell
from ...skills.engine.node import LOST
from ..referee import FALSELY_CLEAR
from ..results import Report, rate_line


class Ledger:
    def __init__(self) -> None:
        self.claimed: Counter[str] = Counter()  # the outcomes in the runs' summaries
        self.verdicts: Counter[tuple[str, str]] = Counter()  # as a Referee's
        self.counts: Counter[str] = Counter(
            full_bins=0,
            full_hands=0,
            full_hands_refused=0,
            false_clears=0,
            strays=0,
            silent_strays=0,
            false_losses=0,
        )

    def judge(self, cell: SimCell, failure: str | None, outcomes: Mapping[str, int]) -> str:
        """The ending of a round, which failed with this kind or else says SUCCESS."""
        if failure is None:
            return self.judge_success(cell, outcomes)
        self.counts["false_losses"] += failure == LOST and len(cell.delivered()) == len(cell.world.present)
        return f"FAILURE: {failure}"

    def judge_success(self, cell: SimCell, outcomes: Mapping[str, int]) -> str:
        """The ending of a round that says SUCCESS. A stray lies outside both the bins and the pick area."""
        places = cell.whereabouts()
        present = [places[index] for index in cell.world.present]
        strays = "table" in present or "gone" in present
        self.counts.update(
            false_clears=int("pick_area" in present),
            strays=int(strays),
            silent_strays=int(strays and not outcomes.get("dropped")),
        )
        return FALSELY_CLEAR if "pick_area" in present else "clear"

    def add_to(self, report: Report) -> None:
        true: Counter[str] = Counter()
        for (_, outcome), count in self.verdicts.items():
            true[outcome] += count
        wrong = {
            f"{said}, truly {was}": count for (said, was), count in self.verdicts.most_common() if said != was
        }
        agreed, counts = true.total() - sum(wrong.values()), self.counts
        report.record |= {"outcomes": dict(+self.claimed), "true_outcomes": dict(true)}
        report.record |= {"outcomes_true": agreed, "wrong_outcomes": wrong, **counts}
        report.lines += [
            rate_line("outcomes", agreed, true.total()),
            *(f"{'':<9} {count:<4} recorded as {what}" for what, count in wrong.items()),
            "said/true "
            + ", ".join(f"{self.claimed[name]}/{true[name]} {name}" for name in self.claimed | true),
            f"restarts  {counts['full_bins']} at a full bin; {counts['full_hands']} with a full hand, "
            f"of which {counts['full_hands_refused']} moved nothing",
            f"false     {counts['false_clears']} tables were called clear that were not; "
            f"{counts['false_losses']} failed for a lost object that was in a bin",
            f"strays    {counts['strays']} clear tables had an object outside the pick area and the bins; "
            f"{counts['silent_strays']} with no word of a drop",
        ]
