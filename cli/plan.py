"""``grasptree plan``."""

import atexit
import gc
import json
import os
import sys
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..common.errors import GrasptreeError, InputError
from ..common.text import printable
from .shared.options import Refine, SkillFiles, UseRanker

if TYPE_CHECKING:
    from ..planning.result import PlanResult


def _choice(text: str, default: str, **limits: Any) -> Any:
    return typer.Option(help=text, show_default=f"{default}, or as recorded", **limits)


def _reading(text: str, metavar: str | None = None, *names: str) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel="Reading the files")


def _knowing(text: str, metavar: str) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="What you know of the scene")


def _finding(text: str, metavar: str) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="Finding an object")


def _live(text: str) -> Any:
    return typer.Option(help=text, metavar="TOPIC", rich_help_panel="From a running ROS 2")


def command(
    files: Annotated[
        list[str] | None, typer.Argument(help="Clouds, depth images, ROS bags, meshes or recorded attempts.")
    ] = None,
    planner: Annotated[str | None, _choice("A planner, or auto for the task's own.", "auto")] = None,
    hand: Annotated[str | None, _choice("A shipped hand, or a hand file.", "parallel-80")] = None,
    task: Annotated[str | None, _choice("What the grasp is for.", "pick")] = None,
    picture: Annotated[
        Path | None, typer.Option(metavar="PNG", help="Draw the answer. Several are numbered: out-1.png.")
    ] = None,
    stdin: Annotated[
        bool, typer.Option("--stdin", help="Answer each path that comes on standard input.")
    ] = False,
    ros: Annotated[str | None, _live("Answer each depth image or cloud on this ROS 2 topic.")] = None,
    ros_info: Annotated[str | None, _live("Its CameraInfo, if that is not camera_info beside it.")] = None,
    ros_color: Annotated[str | None, _live("Colour images that are aligned with it.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object for each file.")] = False,
    view: Annotated[bool, typer.Option("--view", help="Show the answer in a browser, in 3D.")] = False,
    seed: Annotated[int | None, _choice("The same seed gives the same grasps.", "0", min=0)] = None,
    experience: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Plan with what this store has learned.", show_default="your own"),
    ] = None,
    ranker: UseRanker = True,
    refine: Refine = True,
    skills: SkillFiles = None,
    intrinsics: Annotated[
        list[Path] | None,
        _reading("A depth image's camera: once for all the files, or once for each.", "FILE"),
    ] = None,
    fuse: Annotated[bool, _reading("Join depth images by their camera_to_world.", None, "--fuse")] = False,
    units: Annotated[str | None, _reading("The file's units, if they are unclear.", "m|cm|mm|in")] = None,
    depth_scale: Annotated[float | None, _reading("The metres in one step of depth.")] = None,
    up: Annotated[str | None, _reading("Against gravity: z, -y or x,y,z.", "AXIS")] = None,
    crop: Annotated[
        str | None, _reading("Look for objects only in xmin,ymin,zmin,xmax,ymax,zmax, in metres.", "BOX")
    ] = None,
    viewpoint: Annotated[str | None, _reading("Where the camera was, in metres.", "X,Y,Z")] = None,
    topic: Annotated[str | None, _reading("The topic to read from a bag.")] = None,
    message: Annotated[int, _reading("Which of its messages, counted from 0.")] = 0,
    color: Annotated[
        list[Path] | None, _reading("A picture aligned with the depth: once, or once for each file.", "IMAGE")
    ] = None,
    mask: Annotated[
        list[Path] | None, _knowing("Grasp only what it marks: labels or binary, 0 for no object.", "IMAGE")
    ] = None,
    background: Annotated[
        list[Path] | None, _knowing("The same scene empty, from the same camera.", "FILE")
    ] = None,
    background_color: Annotated[list[Path] | None, _knowing("The empty scene's picture.", "IMAGE")] = None,
    basket_size: Annotated[
        str | None, _knowing("The container's inside length, width and depth, in metres.", "L,W,D")
    ] = None,
    find: Annotated[
        list[str] | None,
        _finding("Grasp only what the colour image shows to be this. May be repeated.", "TEXT"),
    ] = None,
    detector: Annotated[str | None, _finding("Your own, from --skills, in place of owlvit.", "NAME")] = None,
    model: Annotated[
        str | None, _finding("For owlvit: a name on the model hub, or a folder.", "NAME|DIR")
    ] = None,
) -> None:
    """Find grasps in a capture, with no robot."""
    from dataclasses import replace

    from ..perception.files.options import ReadOptions, parse_basket_size, parse_crop, parse_numbers, parse_up
    from ..planning.pipeline import Pipeline
    from ..planning.request import Choices, Shot

    atexit.register(_leave_quickly)
    files = files or []
    if ros is None and (ros_info or ros_color):
        raise InputError("--ros-info and --ros-color need --ros")
    if ros is not None and (files or stdin or view or topic):
        raise InputError(
            "--ros takes its captures from the topic: leave out files, --stdin, --topic and --view"
        )
    if not files and not stdin and ros is None:
        raise InputError("name a file to plan for, or pass --stdin or --ros")
    if fuse and (stdin or len(files) < 2):
        raise InputError("--fuse takes two or more depth images, named on the command line")
    if view and (stdin or (len(files) > 1 and not fuse)):
        raise InputError("--view shows one answer: name one file, or several with --fuse")
    per_file = {
        "intrinsics": intrinsics,
        "color": color,
        "mask": mask,
        "background": background,
        "background-color": background_color,
    }
    for flag, paths in per_file.items():
        _check_count(flag, len(paths or ()), 0 if stdin else len(files), fuse)
    options = ReadOptions(
        units=units and units.lower(),
        depth_scale=depth_scale,
        up=None if up is None else parse_up(up),
        viewpoint=None if viewpoint is None else parse_numbers("--viewpoint", viewpoint, "x,y,z"),
        topic=topic,
        message=message,
    )
    if skills:
        from ..trees.language.library import Library

        Library(skills)
    bounds = None if crop is None else parse_crop(crop)
    size = None if basket_size is None else parse_basket_size(basket_size)
    choices = Choices(planner, hand, task, seed, experience, bounds, ranker, size, refine)
    pipeline = Pipeline(replace(choices, find=tuple(find or ()), detector=detector, model=model))

    def shot(source: Any, index: int = 0) -> Shot:
        camera, colors, *more = (paths[index % len(paths)] if paths else None for paths in per_file.values())
        return Shot(source, replace(options, intrinsics=camera, color=colors), *more)

    if ros is not None:
        from .shared.plan_ros import serve

        def answer(decode: Callable[[], Any]) -> "PlanResult | None":
            return _respond(ros, lambda: pipeline.plan([shot(decode())]), picture, as_json, view)[1]

        serve((ros, ros_info, ros_color), bool(intrinsics), answer)
    named = [shot(name, index) for index, name in enumerate(files)]
    piped = ([shot(name)] for name in (_piped_paths() if stdin else ()))
    status, several = 0, stdin or (len(files) > 1 and not fuse)
    for number, request in enumerate(chain([named] if fuse else ([file] for file in named), piped), 1):
        target = (
            picture.with_name(f"{picture.stem}-{number}{picture.suffix}")
            if picture and picture.name and several
            else picture
        )
        name = " + ".join(shot.source for shot in request)
        status = max(status, _respond(name, partial(pipeline.plan, request), target, as_json, view)[0])
    raise typer.Exit(status)


def _leave_quickly() -> None:
    """Python's last search for cycles takes a tenth of a run. But a replay's libraries would report leaks."""
    if not {"ompl", "roboticstoolbox", "spatialgeometry"} & sys.modules.keys():
        gc.freeze()


def _check_count(flag: str, given: int, files: int, fuse: bool) -> None:
    if fuse and flag == "mask":
        if given > 1:
            raise InputError("with --fuse, give --mask once: it belongs to the first file")
    elif fuse and given not in (0, files):
        raise InputError(f"with --fuse, give --{flag} once for each file, as each has its own camera")
    elif given not in (0, 1, files):
        raise InputError(f"give --{flag} once, or once for each named file; it is given {given} times")


def _piped_paths() -> Iterator[str]:
    for line in sys.stdin.buffer:
        if name := os.fsdecode(line).removeprefix("\ufeff").strip():
            yield name[1:-1] if name[0] == name[-1] == '"' else name


def _respond(
    name: str, plan: Callable[[], "PlanResult"], picture: Path | None, as_json: bool, view: bool
) -> tuple[int, "PlanResult | None"]:
    """Print one answer, and give it with its exit status. Whatever goes wrong, the next is still given."""
    from ..common.compiling import compiling_shown
    from .shared.plan_output import as_text, draw, show

    answer, failure = None, None
    try:
        with compiling_shown(ahead="grasptree.planning.precompile"):
            answer = plan()
        for warning in answer.warnings:
            print(printable(f"warning: {warning}"), file=sys.stderr)
        if picture is not None:
            draw(name, answer, picture)
    except GrasptreeError as error:
        failure = error
        print(printable(error), file=sys.stderr, flush=True)
    if as_json:
        record = {"file": name} | ({"error": str(failure)} if answer is None else answer.to_json())
        print(json.dumps(record | ({"picture": str(picture)} if picture and not failure else {})), flush=True)
    elif answer is not None:
        print(as_text(name, answer), flush=True)
    if view and answer is not None:
        show(name, answer)
    return failure.exit_status if failure else int(not answer), answer
