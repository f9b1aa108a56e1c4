"""What a background adds: ``python -m grasptree.benchmarks.perception.background [SCENES]``."""

import sys
from dataclasses import replace

import numpy as np

from ...config.hand import load_hand
from ...config.scene import RigConditions
from ...perception.cloud import Cloud
from ...perception.segment import segment
from ...robots.sim.rig import WORKSPACE, make_rig

THINGS = 3  # in each scene
KINDS = {"cards": (("card",), 0.0), "black": ((), 1.0)}  # the families, and the chance of being black


def found_and_invented(cloud: Cloud, background: Cloud | None, labels: np.ndarray) -> tuple[int, int]:
    """How many true objects lie under a found one, and how many found ones lie on none."""
    view, true = cloud.views[0], []
    for item in segment(cloud, WORKSPACE, background=background).objects:
        u, v, _, _ = view.project(item.points)
        under = labels[v, u]
        true.append(int(np.median(under[under >= 0])) if np.mean(under >= 0) > 0.5 else -1)
    return len(set(true) - {-1}), true.count(-1)


def measure(conditions: RigConditions, families: tuple[str, ...], seed: int) -> list[tuple[int, int]]:
    """With no background, with its depth, with its colour too, and then once the things have gone."""
    rig = make_rig("scattered", load_hand("parallel-80"), seed, conditions=conditions, families=families)
    full = rig.capture(0)
    assert rig.camera.truth is not None
    labels = rig.camera.truth.labels
    for index in list(rig.world.present):
        rig.world.remove(index)
    empty = rig.capture(0)
    colourless = replace(empty, views=(replace(empty.views[0], color=None),))
    counts = [found_and_invented(full, background, labels) for background in (None, colourless, empty)]
    return [*counts, found_and_invented(rig.capture(0), empty, np.full_like(labels, -1))]


def main(scenes: int = 20) -> None:
    print("| Sensor | Things | No background | Depth | Depth and colour | Invented when empty |")
    print("| --- " * 6 + "|")
    for sensor in ("structured-light", "stereo"):
        for kind, (families, black) in KINDS.items():
            conditions = RigConditions(sensor=sensor, black=black, count=THINGS)
            *full, empty = np.sum([measure(conditions, families, seed) for seed in range(scenes)], axis=0)
            cells = " | ".join(f"{found} ({invented})" for found, invented in full)
            print(f"| {sensor} | {THINGS * scenes} {kind} | {cells} | {empty[1]} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
