"""A picture of a dictionary: the embedding of each preshape's candidates, and the prototypes in the hand."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.spatial import ConvexHull

from ...config.hand import HandSpec
from ...planners.parts.part import Part
from ...robots.hands import fingers_of, hand_boxes
from .training import Group

PLAY = 0.006  # m by which the fingers are drawn open
# Rows: right, up, and towards the viewer. The hand comes from above, and is seen a little from the side.
VIEW = np.array([[0.34, 0.94, 0], [-0.24, 0.09, -0.97], [0.91, -0.33, -0.26]])


def draw(groups: Sequence[Group], hand: HandSpec) -> Figure:
    prototypes = [part for group in groups for part in group.prototypes]
    figure = Figure(figsize=(max(1.7 * len(prototypes), 9), 7.5), layout="constrained")
    figure.suptitle(f"The part dictionary of {hand.name}")
    above, below = figure.subfigures(2, 1, height_ratios=(1, 1.8), squeeze=False)[:, 0]
    panels = above.subplots(1, len(prototypes), squeeze=False, sharex=True, sharey=True)[0]
    for number, (axes, part) in enumerate(zip(panels, prototypes, strict=True)):
        _prototype(axes, part, hand, number)
    first = 0
    for axes, group in zip(below.subplots(1, len(groups), squeeze=False)[0], groups, strict=True):
        _embedding(axes, group, first)
        first += len(group.prototypes)
    return figure


def _prototype(axes: Axes, part: Part, hand: HandSpec, number: int) -> None:
    radii = part.touched_by(hand).radii[0] + PLAY
    for corners in hand_boxes(hand, *fingers_of(hand).posture(radii, part.spread)).corners()[1:] @ VIEW[:2].T:
        axes.fill(*corners[ConvexHull(corners).vertices].T, facecolor="0.88", edgecolor="0.6", linewidth=0.5)
    nearness = 0.25 + 0.75 * (part.normals @ VIEW[2] > 0)
    x, y = VIEW[:2] @ part.points.T
    axes.scatter(x, y, s=4, color=f"C{number}", alpha=nearness, linewidths=0, zorder=3)
    axes.set_title(f"{number}: {part.source}\n{part.preshape}", fontsize=10)
    axes.set_aspect("equal")
    axes.set_axis_off()


def _embedding(axes: Axes, group: Group, first: int) -> None:
    places = np.pad(group.clusters.places, ((0, 0), (0, 1)))[:, :2]
    axes.scatter(
        places[:, 0], places[:, 1], s=22, color=[f"C{first + label}" for label in group.clusters.labels]
    )
    for number, centre in enumerate(group.clusters.centres, first):
        axes.scatter(places[centre, 0], places[centre, 1], s=170, color="black")
        axes.annotate(str(number), places[centre], color="white", ha="center", va="center")
    axes.set(title=f"{len(places)} {group.preshape} candidates, on their two main axes", xticks=[], yticks=[])
