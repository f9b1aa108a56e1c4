"""Writes the files in `4d801da/`. Run it with that commit installed, and never with a later one.

python write.py CHECKOUT FOLDER
"""

import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np

CELL = """\
version: 1
name: small
arm: {model: arm.yaml, driver: sim}
hand: {model: hand.yaml, driver: sim}
cameras:
  overhead:
    driver: sim
    pose: {position: [0.76, 0, 0.8], rpy: [-2.83, 0, 1.5708]}
workspace: {min: [-0.3, -0.8, -0.03], max: [0.85, 0.8, 0.7]}
pick_area: {min: [0.38, -0.14, -0.03], max: [0.62, 0.14, 0.2]}
fixtures:
  bin: {kind: bin, position: [0.12, 0.56, 0], size: [0.42, 0.34, 0.14]}
poses:
  home: {joints: [1.6, -1.62, -1.5, -1.59, 1.571, 0]}
limits: {speed: 0.9}
scene: {centre: [0.5, 0], count: [1, 1], families: [box], layout: packed, conditions: {size_scale: 0.7}}
"""
DEMONSTRATIONS = """\
hand: parallel-80
demonstrations:
  - mesh: examples/08_own_task/bottle.obj
    pose: {position: [0, 0, 0.095], rpy: [3.1416, 0, 0]}
    object_class: bottle
"""


def grasptree(command: str) -> None:
    from grasptree.cli.main import main

    sys.argv = ["grasptree", *command.split()]
    with suppress(SystemExit):
        main()


def copy_sources(checkout: Path) -> None:
    shutil.copytree(checkout / "examples", "examples", ignore=shutil.ignore_patterns("__pycache__", "*.md"))
    Path("trees").mkdir()
    for tree in (checkout / "trees").glob("*.yaml"):
        shutil.copy(tree, "trees")
    shutil.copytree(checkout / "config/cells", "cells")
    shutil.copy(checkout / "config/arms/ur5e.yaml", "arm.yaml")
    shutil.copy(checkout / "config/hands/parallel-80.yaml", "hand.yaml")
    Path("cell.yaml").write_text(CELL)
    Path("demonstrations.yaml").write_text(DEMONSTRATIONS)


def train_models() -> None:
    from grasptree.robots.sim.families import generate

    Path("scans").mkdir()
    Path("models").mkdir()
    hammer = generate("hammer", 1)
    rows = [f"v {x:.5f} {y:.5f} {z:.5f}" for x, y, z in hammer.vertices]
    Path("scans/hammer.obj").write_text("\n".join(rows + [f"f {a} {b} {c}" for a, b, c in hammer.faces + 1]))
    grasptree("train semantic hand_over --scans scans")
    grasptree("train semantic examples/08_own_task/serve.yaml")
    grasptree("train templates --hand parallel-80 --size 2 --pool 2 --scenes 2 --workers 1 --out models")


def teach_and_run() -> None:
    from grasptree.perception.depth import Intrinsics
    from grasptree.robots.sim.camera import SimCamera

    run, store = "run trees/clear_table.yaml --cell cell.yaml", "--experience experience.sqlite"
    grasptree(f"teach --from demonstrations.yaml {store}")
    grasptree(f"train triplets examples/08_own_task/bottle.obj {store}")
    grasptree(f"train parts --generated 2 --most 2 {store}")
    SimCamera.__init__.__defaults__ = (Intrinsics(160, 120, 320.0, 320.0, 79.5, 59.5),)  # keeps files small
    grasptree(f"{run} --set planner=templates --seed 1 --out other {store}")
    grasptree(f"{run} --seed 2 --out run {store}")
    shutil.rmtree("other")
    for picture in ("parts.png", "run/report.html"):
        Path(picture).unlink()


def make_relative(*folders: Path) -> None:
    """A run notes where its files were, which is of no use on another machine."""

    def relative(data: bytes) -> bytes:
        for folder in folders:
            data = data.replace(f"{folder}/".encode(), b"")
        return data

    for file in Path("run").glob("*.json"):
        file.write_bytes(relative(file.read_bytes()))
    arrays = dict(np.load("run/attempt-001.npz"))
    arrays["decision"] = np.frombuffer(relative(arrays["decision"].tobytes()), np.uint8)
    np.savez("run/attempt-001.npz", **arrays)


if __name__ == "__main__":
    checkout, folder = Path(sys.argv[1]).resolve(), Path(sys.argv[2])
    folder.mkdir()
    os.chdir(folder)
    copy_sources(checkout)
    train_models()
    teach_and_run()
    make_relative(checkout, Path.cwd())
