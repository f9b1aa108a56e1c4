"""Generated example grasps for a task: found on the whole source, and kept if they serve when disturbed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from ...common.poses import UP, frame_along, inverse, pose, transform
from ...config.hand import HandSpec
from ...config.task import load_task, task_label
from ...grasping.grasp import Grasp
from ...perception.cloud import Cloud
from ...perception.geometry.stable_poses import SAME_STABLE_POSE, stable_poses
from ...perception.scene import Plane, Scene
from ...planners.ranking import alike
from ...planners.semantic.affordance_map import Example
from ...planners.semantic.eigengrasps import Hands
from ...planners.semantic.matching.deformation import MODES
from ...planners.semantic.matching.fitting import Fit
from ...planners.semantic.matching.sighting import Sighting
from ...planners.semantic.matching.source import Source
from ...planners.semantic.target import Target
from ...planners.semantic.transfer import refine
from ...robots.hands import hand_model
from ...robots.sim.model import ObjectModel, shrunk_for
from ...robots.sim.tasks.judge import MEMBER
from ...robots.sim.tasks.rig import TaskRig
from ...robots.sim.trial import Outcome
from .examples import record_example

GUESSES = 500
STRAIGHT_DOWN = 0.4  # of them, for jointed fingers: aslant, a broad hand misses what lies flat
WAYS = 4  # of lying, besides upright
UPRIGHT_EXAMPLES, LYING_EXAMPLES = 14, 4
DISTURBANCES, SHIFT, TURN = 3, 0.0015, np.radians(2.5)
MOST_SLIP = 0.06  # of the object's length: a task needs it to stay as it was taken


def generate_examples(
    source: Source, model: ObjectModel, task: str, hand: HandSpec, seed: int
) -> list[Example]:
    """On the source sized for the hand: upright, and lying in its steadiest other ways."""
    spec, rng = load_task(task), np.random.default_rng(seed)
    sized = shrunk_for(model, hand)
    rig = TaskRig(spec, hand, [sized], seed=rng)
    lying = (
        []
        if spec.mounted
        else [up for up in stable_poses(source.surface.points) if up[2] < SAME_STABLE_POSE][:WAYS]
    )
    examples = []
    for up in [None, *lying]:
        if up is not None:
            rotation = frame_along(up).T
            rig.world.place(MEMBER, pose(rotation, (0, 0, 0.001 - (sized.corners @ up).min())))
            rig.world.settle()
        T_world_source, wanted = rig.world.pose(MEMBER), UPRIGHT_EXAMPLES if up is None else LYING_EXAMPLES
        for _, (grasp, outcome) in zip(range(wanted), _serving(rig, source, rng), strict=False):
            assert outcome.grip is not None
            touched = np.array([each.position for each in outcome.contacts if each.other == MEMBER])
            contacts, posture = (
                transform(inverse(grasp.pose), touched),
                outcome.grip.joints or [outcome.grip.width],
            )
            T = inverse(T_world_source) @ grasp.pose
            examples.append(
                record_example(task_label(task), hand, T, contacts, np.array(posture), sized.scale)
            )
    return examples


def _serving(rig: TaskRig, source: Source, rng: np.random.Generator) -> Iterator[tuple[Grasp, Outcome]]:
    """Distinct grasps that lift with the constraint held. Each part takes its turn."""
    constraint = rig.task.constraint
    searches = [constraint.model_copy(update={"touch": (part,)}) for part in constraint.touch] or [constraint]
    targets = [Target(*_known(rig, source), rig.hand.spec, each) for each in searches]
    spread = hand_model(rig.hand.spec).spread_for(constraint.grip)
    found = [refine(target, _guesses(target, spread, rng), rng)[0] for target in targets * 2]
    kept: list[Grasp] = []
    for _, candidate in sorted(
        ((n, c) for each in found for n, c in enumerate(each[:15])), key=lambda item: item[0]
    ):
        if not any(alike(candidate.grasp, other) for other in kept) and (
            outcome := _firm(rig, candidate.grasp)
        ):
            steps = zip(
                Rotation.from_rotvec(rng.normal(0, TURN, (DISTURBANCES, 3)) * UP).as_matrix(),
                rng.normal(0, SHIFT, (DISTURBANCES, 3)),
                strict=True,
            )
            if all(
                _firm(rig, replace(candidate.grasp, pose=candidate.grasp.pose @ pose(*step)))
                for step in steps
            ):
                kept.append(candidate.grasp)
                yield candidate.grasp, outcome


def _known(rig: TaskRig, source: Source) -> tuple[Scene, Sighting, Fit]:
    """The object as it truly lies. A handle's support is the front that it is on."""
    T, scale = rig.world.pose(MEMBER), rig.world.objects[MEMBER].scale
    fit = Fit(source, T[:3, :3], transform(T, scale * source.deformation.middle), scale, np.zeros(MODES))
    support = Plane(T[:3, 2], float(-T[:3, 2] @ T[:3, 3])) if rig.task.mounted else Plane(UP, 0.0)
    surface = fit.surface()
    return (
        Scene(Cloud(surface.points, UP), support, ()),
        Sighting(surface, (0,), support, support.normal),
        fit,
    )


def _guesses(target: Target, spread: float, rng: np.random.Generator) -> Hands:
    """Close along the normal at a point of the part, from any side that is not below."""
    (points, normals), hand = target.surface, target.hand
    poses = []
    for index in rng.choice(np.flatnonzero(target.requirement.astray(points) < 0.001), GUESSES):
        across = frame_along(normals[index])
        turn = rng.uniform(0, 2 * np.pi)
        approach = across @ (np.cos(turn), np.sin(turn), 0)
        approach *= -np.sign(approach @ target.sighting.up + 1e-9)
        if target.requirement.grip != "any" or rng.random() < STRAIGHT_DOWN * hand_model(hand).jointed:
            approach = -target.sighting.up
        inside = points[index] - rng.uniform(-0.25 * bool(spread), 0.25) * hand.opening * normals[index]
        depth = rng.uniform(0.1, 0.6) * hand.finger[2]
        poses.append(pose(frame_along(approach, normals[index]), inside + depth * approach))
    radii = rng.uniform(0.1, 0.5, GUESSES) * hand.opening
    return Hands(np.array(poses), radii, np.full(GUESSES, spread), np.arange(GUESSES))


def _firm(rig: TaskRig, grasp: Grasp) -> Outcome | None:
    outcome, complaint = rig.judge(grasp)
    steady = outcome.slip < MOST_SLIP * rig.world.objects[MEMBER].extents.max()
    return outcome if complaint is None and steady else None
