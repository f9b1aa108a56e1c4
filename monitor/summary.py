"""What a run leaves in its folder at its end."""

import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from traceback import format_exception
from typing import Any

from ..common.errors import InputError
from ..grasping.attempt import OUTCOMES
from ..skills.engine.node import SkillError
from ..trees.run import RunResult
from .log.writer import write_whole
from .report.page import REPORT_FILE
from .report.run import write_run_report
from .run_folder import SUMMARY_FILE, SUMMARY_VERSION


def summarise(
    tree: str, result: RunResult, folder: Path, truth: Mapping[str, Any] | None, warnings: Sequence[str] = ()
) -> dict[str, Any]:
    """What ``run --json`` prints."""
    summary = {
        "tree": tree,
        "status": result.status,
        "reason": result.reason,
        "kind": result.kind,
        "node": result.node,
        "attempts": result.attempts,
        "lifted": result.lifted,
        "outcomes": dict.fromkeys([*OUTCOMES, "unfinished"], 0) | result.outcomes,
        "lost": result.lost,
        "warnings": [*warnings, *filter(None, [describe_loss(result.outcomes, result.lost)])],
        "seconds": round(result.seconds, 2),
        "outputs": {name: value for name, value in result.outputs.items() if _is_json(value)},
        "out": str(folder.resolve()),
        "report": str(folder.resolve() / REPORT_FILE),
    }
    return summary if truth is None else summary | {"truth": dict(truth)}


def describe_outcomes(counts: Mapping[str, int]) -> str:
    """Such as "5 delivered, 1 dropped on the way"."""
    return ", ".join(f"{count} {OUTCOMES.get(name, name)}" for name, count in counts.items() if count)


def describe_loss(counts: Mapping[str, int], lost: int) -> str | None:
    """`lost` of the objects that fell were not seen again."""
    if not (dropped := counts.get("dropped")):
        return None
    objects = "1 object was" if dropped == 1 else f"{dropped} objects were"
    which = "" if lost >= dropped else f" {lost}"
    return f"{objects} dropped on the way" + f", and{which} may lie where no camera looks" * bool(lost)


def close_folder(
    folder: Path, summary: dict[str, Any], result: RunResult, warn: Callable[[str, Exception], None]
) -> dict[str, Any]:
    """Write the summary, the traceback of a skill that raised, and the report. Gives the summary back."""
    try:
        text = json.dumps({"version": SUMMARY_VERSION, **summary}, indent=2) + "\n"
        write_whole(folder / SUMMARY_FILE, lambda file: file.write(text.encode()))
        if isinstance(result.error, SkillError):
            traceback = "".join(format_exception(result.error.__cause__ or result.error))
            (folder / "traceback.txt").write_text(traceback, encoding="utf-8")
        write_run_report(folder)
    except (OSError, InputError) as error:
        warn("the run's report", error)
        return summary | {"report": None}
    return summary


def _is_json(value: Any) -> bool:
    try:
        json.dumps(value, allow_nan=False)
    except (TypeError, ValueError):
        return False
    return True
