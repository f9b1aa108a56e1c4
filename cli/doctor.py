"""``grasptree doctor``."""

from contextlib import closing
from typing import Annotated

import typer

from ..common.errors import InputError
from .shared.options import SkillFiles


def command(
    cell: Annotated[str, typer.Option(help="A shipped cell, or a cell file.")] = "ur5e",
    power_on: Annotated[
        bool, typer.Option("--power-on", help="First power a UR arm and release its brakes. It twitches.")
    ] = False,
    skills: SkillFiles = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print each finding as JSON.")] = False,
) -> None:
    """Check a cell's libraries, links, devices and cameras, and move nothing."""
    import json
    from dataclasses import asdict

    from ..config.cell import load_cell
    from ..robots.checkup import check_up
    from ..robots.connect import check_drivers
    from ..trees.language.library import Library
    from .shared.signals import exit_on_signals

    Library(skills or [])
    spec, statuses = load_cell(cell), set()
    check_drivers(spec)
    if power_on and spec.arm.driver.name != "ur":
        raise InputError(f"--power-on: only the ur driver can do that, and not {spec.arm.driver.name}")
    with exit_on_signals(), closing(check_up(spec, power_on)) as findings:
        for finding in findings:
            statuses.add(finding.exit_status)
            line = f"{finding.verdict:8} {finding.part}: {finding.text}"
            print(json.dumps(asdict(finding)) if as_json else line, flush=True)
    raise typer.Exit(min(statuses - {0}, default=0))  # a mistake in the file may be why a device is missing
