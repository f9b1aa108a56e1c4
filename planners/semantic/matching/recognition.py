"""Find the members of a class in a scene: whatever its source can be made to fit with little strain."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ....grasping.collision.free_space import FreeSpace
from ....perception.scene import Scene
from .fitting import GUESSES, NOISE, Fit, first_guesses, improve, standing_guesses
from .flaws import Flaws, flaws_of
from .sighting import Sighting, loose, mounted
from .source import Source

SCALES = (0.3, 1.7)  # of a member against the source
# Each round: how many fits go on, on how many model points, and each step's slack as a share of the size.
ROUNDS = ((GUESSES, 240, (0.04, 0.03, 0.02)), (6, 480, (0.02, 0.015, 0.01, 0.01)), (2, 1200, (0.01, 0, 0, 0)))
HOPELESS = 2.6  # times the most misfit, at which a round gives up
MOST_MISFIT = 1.14
CONVEX_MISFIT, ROUND_MISFIT = 0.8, 1.0  # generated bottles fit a tall one within 0.9, and cans from 1.1
MOST_DISTORTION = 3.0  # bottles differ by 2.4; beyond this, a drill can be squashed into any rod
LARGE = (0.07, 0.11, 0.2), (1, 1.06, 1.14)  # by the seen size: noise hides less of a large member's oddities


@dataclass(frozen=True, eq=False)
class Member:
    object_class: str
    sighting: Sighting
    fit: Fit
    flaws: Flaws

    @property
    def misfit(self) -> float:
        return self.flaws.misfit


def find_members(scene: Scene, sources: Mapping[str, Source], on_faces: bool = False) -> list[Member]:
    """The best first, and no two of the same scene object. `on_faces` also looks for mounted ones."""
    free_space = FreeSpace(scene.cloud.views)
    on_face = list(mounted(scene)) if on_faces else []
    fitted = [
        member
        for sighting in [*on_face, *loose(scene)]
        for name, source in sources.items()
        if (member := _recognised(name, source, sighting, free_space))
    ]
    members: list[Member] = []
    # A whole goes before its own pieces, which are easier to fit.
    for member in sorted(fitted, key=lambda m: (m.misfit - 2 * MOST_MISFIT) * len(m.sighting.seen.points)):
        if all(other.sighting.tree.query(member.sighting.sample.points)[0].min() > 0 for other in members):
            members.append(member)
    return sorted(members, key=lambda member: member.misfit)


def _recognised(name: str, source: Source, sighting: Sighting, free_space: FreeSpace) -> Member | None:
    """A vessel that nearly fits is tried again without its contents, which are no part of its shape."""
    member = fit_member(name, source, sighting, free_space)
    if member and member.misfit >= _allowed(member) and source.is_vessel and (empty := sighting.emptied()):
        member = fit_member(name, source, empty, free_space)
    return member if member and member.misfit < _allowed(member) else None


def _allowed(member: Member) -> float:
    """A nearly convex source, such as a handset, can be stretched into many a box, so it must fit better.

    A round one cannot, as no deformation gives it corners.
    """
    least = ROUND_MISFIT if member.fit.source.is_round else CONVEX_MISFIT
    most = MOST_MISFIT * np.interp(member.sighting.size, *LARGE)
    return float(np.interp(member.fit.source.hollowness, (0.11, 0.16), (least, most)))


def fit_member(name: str, source: Source, sighting: Sighting, free_space: FreeSpace) -> Member | None:
    """The best fit from the map's guesses, of which fewer go on in each round. None if none comes near."""
    if not 0.7 * SCALES[0] < sighting.size / source.deformation.extents.max() < 1.3 * SCALES[1]:
        return None
    fits = first_guesses(source, sighting, free_space) + standing_guesses(source, sighting)
    for survivors, count, slacks in ROUNDS:
        members = []
        for fit in fits[:survivors]:
            for slack in slacks:
                fit = improve(fit, sighting, free_space, count, max(slack * fit.size, NOISE))
            if SCALES[0] < fit.scale < SCALES[1] and fit.distortion < MOST_DISTORTION:
                members.append(Member(name, sighting, fit, flaws_of(fit, sighting, free_space, count)))
        members.sort(key=lambda member: member.misfit)
        if not members or members[0].misfit > HOPELESS * MOST_MISFIT:
            return None
        fits = [member.fit for member in members]
    return members[0]
