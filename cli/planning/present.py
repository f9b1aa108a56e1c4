"""An answer as JSON, as text, as a picture and as a page."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ...config.text import printable
from .answer import Answer

_LISTED = 5  # grasps in the text


def as_record(name: str, answer: Answer) -> dict[str, Any]:
    scene, capture = answer.scene, answer.capture
    return {
        "file": name,
        "points": capture.points,
        "seconds": round(answer.seconds, 4),
        "units": capture.units,
        "camera": {"position": capture.cloud.viewpoint.tolist(), "source": capture.camera},
        "table": scene.table and {"normal": scene.table.normal.tolist(), "offset": float(scene.table.offset)},
        "basket": scene.basket and scene.basket.to_json(),
        "objects": [
            {"id": item.id, "points": len(item.points), "centre": item.centre.tolist(), "color": item.color}
            for item in scene.objects
        ],
        "grasps": [grasp.to_json() for grasp in answer.grasps],
        "reason": None if answer.grasps else _reason(answer),
        "warnings": list(answer.warnings),
    } | ({} if answer.as_recorded is None else {"as_recorded": answer.as_recorded})


def as_text(name: str, answer: Answer) -> str:
    capture, table = answer.capture, answer.scene.table
    lines = [
        f"{name}: {_outcome(answer)} ({answer.seconds:.2f} s)",
        f"  read     {capture.points:,} points, in units of {capture.units}",
        f"  camera   {_vector(capture.cloud.viewpoint)} ({capture.camera})",
        "  table    " + (f"normal {_vector(table.normal)}, offset {table.offset:.3f}" if table else "none"),
    ]
    if answer.as_recorded is not None:
        verdict = "the same grasps as" if answer.as_recorded else "other grasps than"
        lines.append(f"  replay   {verdict} in the run")
    if answer.grasps:
        lines.append(f"  {'score':<9}{'object':<8}{'width':<8}{'position, m':<25}{'approach':<25}planner")
    for grasp in answer.grasps[:_LISTED]:
        target, width = "-" if grasp.object is None else grasp.object, f"{grasp.width * 1000:.0f} mm"
        pose = f"{_vector(grasp.position):<25}{_vector(grasp.approach):<25}"
        lines.append(f"  {grasp.score:<9.2f}{target:<8}{width:<8}{pose}{grasp.planner}")
    return "\n".join(map(printable, lines))


def draw(name: str, answer: Answer, path: Path) -> None:
    from ...monitor.picture import draw_scene, save_picture

    caption = _outcome(answer)
    if answer.grasps:
        best = answer.grasps[0]
        target = "" if best.object is None else f"object {best.object}, "
        caption += (
            f". Best: {target}{best.width * 1000:.0f} mm open, score {best.score:.2f}, by {best.planner}"
        )
    title = printable(" + ".join(Path(part).name for part in name.split(" + ")))
    save_picture(
        draw_scene(
            answer.scene, answer.grasps, answer.hand, heat=answer.proposal.heat, title=title, caption=caption
        ),
        path,
    )


def show(name: str, answer: Answer) -> None:
    """Serve the answer until its viewer closes it."""
    from ...monitor.live.server import address, serve

    with serve("plan") as server:
        from ...monitor.live.plan_view import show_plan  # only now is viser known to be there

        title = f"{Path(name).name}: {_outcome(answer)}"
        closed = show_plan(server, answer.scene, answer.grasps, answer.hand, title)
        print(
            f"The view is at {address(server)}; press Close there, or Ctrl-C here",
            file=sys.stderr,
            flush=True,
        )
        with suppress(KeyboardInterrupt):
            closed.wait()


def _reason(answer: Answer) -> str:
    if answer.scene.basket and not answer.scene.objects:
        return "the basket is empty"
    return answer.proposal.reason or "no grasp is likely enough to hold"


def _outcome(answer: Answer) -> str:
    if not answer.grasps:
        return f"no grasp: {_reason(answer)}"
    objects, grasps = len(answer.scene.objects), len(answer.grasps)
    place = " in a basket" if answer.scene.basket else ""
    return f"{objects} object{'s' * (objects != 1)}{place}, {grasps} grasp{'s' * (grasps != 1)}"


def _vector(values: np.ndarray) -> str:
    return " ".join(f"{value:6.3f}" for value in np.round(values, 3) + 0.0)
