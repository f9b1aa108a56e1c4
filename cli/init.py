"""``grasptree init``."""

import os
from pathlib import Path
from typing import Annotated, Any

import typer

from ..common.errors import InputError

HEADING = """# A simulated {} at a table, with a bin within its reach.
# Metres and radians, in the arm's base frame.
"""


def _for_urdf(text: str, *names: str, **settings: Any) -> Any:
    return typer.Option(*names, help=text, rich_help_panel="For a URDF", show_default=False, **settings)


def command(
    arm: Annotated[str, typer.Option(help="A shipped arm, an arm file, or a URDF or xacro file.")] = "ur5e",
    hand: Annotated[str, typer.Option(help="A shipped hand, or a hand file.")] = "parallel-80",
    out: Annotated[Path, typer.Option(help="The cell file to write.")] = Path("cell.yaml"),
    force: Annotated[bool, typer.Option("--force", help="Replace that file if it exists.")] = False,
    tip: Annotated[str | None, _for_urdf("The link on which the hand is mounted.")] = None,
    base: Annotated[str | None, _for_urdf("The link whose frame is the cell's, if not the root.")] = None,
    packages: Annotated[list[Path] | None, _for_urdf("A folder with ROS packages. Repeatable.")] = None,
    arg: Annotated[list[str] | None, _for_urdf("A xacro argument. Repeatable.", metavar="NAME=VALUE")] = None,
    joint_limits: Annotated[Path | None, _for_urdf("MoveIt's joint_limits.yaml.")] = None,
    srdf: Annotated[Path | None, _for_urdf("An SRDF, for the links that may touch.")] = None,
) -> None:
    """Write a first simulated cell for an arm: a camera, a bin, a home pose and a pick area in its reach."""
    from ..config.arm import load_arm
    from ..config.cell import FORMAT_VERSION, CellArm, CellHand
    from ..config.hand import load_hand
    from ..config.urdf.arm import load_urdf
    from ..config.urdf.source import UrdfSpec
    from ..robots.layout.first_cell import first_cell, hand_mount

    if out.exists() and not force:
        raise InputError(f"{out} exists: give another --out, or --force to replace it")
    options = {"tip": tip, "base": base, "packages": packages, "args": _pairs(arg or [])}
    given = {
        key: value for key, value in (options | {"joint_limits": joint_limits, "srdf": srdf}).items() if value
    }
    mounted = CellHand.model_validate({"model": load_hand(hand), "driver": "sim"})
    if Path(arm).suffix.lower() in (".urdf", ".xacro", ".xml"):
        arm_keys = {"urdf": Path(arm), **given}
        model = load_urdf(UrdfSpec.model_validate({"tip": ""} | arm_keys))
    else:
        arm_keys, model = {"model": _name_or_path(arm)}, load_arm(arm)
        if given:
            raise InputError(f"{arm} is no URDF or xacro file, so it takes no {' or '.join(given)}")
    carrier = CellArm.model_validate({"model": model, "driver": "sim"})
    hand_keys: dict[str, Any] = {"model": _name_or_path(hand), "driver": "sim"}
    if (mount := hand_mount(carrier, mounted)) != mounted.mount:
        hand_keys["mount"], mounted = mount.model_dump(), mounted.model_copy(update={"mount": mount})
    cell = {
        "version": FORMAT_VERSION,
        "name": model.name,
        "arm": arm_keys | {"driver": "sim"},
        "hand": hand_keys,
    }
    cell |= first_cell(carrier, mounted)
    _write(out, HEADING.format(" ".join(model.name.split())), cell)
    print(f"wrote {out}: the {model.name}, with {len(model.joints)} joints and the hand {mounted.model.name}")
    if height := cell.get("table_height"):
        print(f"so that the hand reaches it, the table is at z = {height:g} m in the base's frame")
    print(f"try it: grasptree run clear_table --cell {out}")


def _pairs(args: list[str]) -> dict[str, str]:
    for arg in args:
        if "=" not in arg:
            raise InputError(f"--arg {arg}: write NAME=VALUE")
    return {name.removesuffix(":"): value for name, _, value in (arg.partition("=") for arg in args)}


def _name_or_path(given: str) -> str | Path:
    return Path(given) if Path(given).is_file() else given


def _write(out: Path, heading: str, cell: dict[str, Any]) -> None:
    import yaml

    plain = _plain(cell, out.resolve().parent)
    text = yaml.safe_dump(plain, sort_keys=False, default_flow_style=None, width=110, allow_unicode=True)
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        out.write_text(heading + text, "utf-8")
    except OSError as error:
        raise InputError(f"{out} cannot be written: {error.strerror}") from None


def _plain(value: Any, folder: Path) -> Any:
    """As YAML holds it: short numbers, and paths from the cell's `folder` unless they were given whole."""
    if isinstance(value, dict):
        return {key: _plain(item, folder) for key, item in value.items()}
    if isinstance(value, Path):
        return str(value) if value.is_absolute() else os.path.relpath(value, folder)
    if isinstance(value, float):
        return round(float(value), 4) + 0.0
    return value if isinstance(value, str | int) else [_plain(item, folder) for item in value]
