from dataclasses import replace

import numpy as np
import pytest

from grasptree.common.errors import InputError
from grasptree.config.hand import load_hand
from grasptree.perception.segment import segment
from grasptree.planners.semantic.classes import classify
from grasptree.planners.semantic.matching import recognition
from grasptree.planners.semantic.matching.flaws import Flaws
from grasptree.robots.sim.families import generate
from grasptree.robots.sim.rig import WORKSPACE, Rig


def labelled(families, layout, seed, classes, doubtful=False, scale=1.0):
    """Each label that is given, with the family of the object that it is truly on."""
    rig = Rig(
        load_hand("parallel-80"), [generate(family, seed).scaled(scale) for family in families], layout, seed
    )
    scene = segment(rig.capture(), WORKSPACE)
    centres = np.array([rig.world.centre(index) for index in range(len(families))])
    places = {item.id: item.points.mean(axis=0) for item in scene.objects}
    return {
        (label, families[np.linalg.norm(centres - places[piece], axis=1).argmin()])
        for piece, label in classify(scene, classes, doubtful).items()
    }


def test_only_the_mug_is_labelled_one():
    assert labelled(["mug", "can", "box"], "scattered", 0, ["mug"]) == {("mug", "mug")}


def test_an_unknown_class_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match="mug"):
        classify(None, ["mugs"])


@pytest.mark.parametrize("seed", [0, 1])
def test_a_cup_is_at_most_maybe_a_mug(seed):
    assert labelled(["cup"], "packed", seed, ["mug"]) == set()
    assert labelled(["cup"], "packed", seed, ["mug"], doubtful=True) == {("maybe mug", "cup")}


def test_a_convex_glimpse_in_a_heap_is_only_maybe_a_mug(monkeypatch):
    find = recognition.find_members

    def glimpsed(*args, **kwargs):
        for member in find(*args, **kwargs):
            flaws = Flaws(0, 0, 0, 0, 0, 0, plain=0.8)
            yield replace(member, flaws=flaws, sighting=replace(member.sighting, rests=False))

    monkeypatch.setattr(recognition, "find_members", glimpsed)
    assert labelled(["mug"], "packed", 0, ["mug"], doubtful=True) == {("maybe mug", "mug")}


def test_a_drill_with_no_bit_and_a_mallet_are_members_by_their_own_sources():
    found = labelled(["bare_drill", "blunt_hammer"], "scattered", 1, ["drill", "hammer"])
    assert found == {("drill", "bare_drill"), ("hammer", "blunt_hammer")}


def test_a_pen_is_neither_a_hammer_with_a_small_head_nor_a_small_handset():
    assert generate("tool", 207).extents[1] < 0.025  # a pen
    assert labelled(["tool"], "pile", 207, ["hammer", "phone", "drill"]) == set()


def test_a_jug_is_no_mug():
    scale = 0.23 / generate("mug", 0).extents[2]
    assert labelled(["mug"], "packed", 0, ["mug"]) == {("mug", "mug")}
    assert labelled(["mug"], "packed", 0, ["mug"], scale=scale) == set()
