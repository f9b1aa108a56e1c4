import json
from dataclasses import asdict, replace

import numpy as np
import pytest
from captures import LENS, TABLE, THINGS, in_world, shoot
from PIL import Image

from grasptree.benchmarks.flags import parse_flags
from grasptree.benchmarks.perception.labelled import grasp_fault, judge, overlap_f
from grasptree.benchmarks.perception.scenes import Scenes, ScenesOptions
from grasptree.benchmarks.settings import Settings
from grasptree.common.errors import InputError
from grasptree.config.hand import load_hand
from grasptree.grasping.grasp import Grasp
from grasptree.perception.segment import segment

HAND = load_hand("parallel-80")
VIEW = shoot([TABLE, *THINGS])
LABELS = sum(number * (shoot([thing]).depth == VIEW.depth) for number, thing in enumerate(THINGS, 1))


def test_overlap_f_of_an_object_cut_in_two():
    assert overlap_f(np.array([[50.0, 0, 0], [0, 60, 40]])) == pytest.approx(0.6)
    assert overlap_f(np.array([[50.0, 25], [25, 75]])) == pytest.approx(0.75)


def test_what_has_no_label_is_invented_and_what_is_left_out_is_not_found():
    scene = segment(in_world(VIEW))
    verdict = judge(VIEW, LABELS, scene, [], HAND)
    assert not verdict.faults and verdict.overlap_f > 0.97
    assert judge(VIEW, LABELS * (LABELS == 1), scene, [], HAND).faults == ["1 invented"]
    assert judge(VIEW, LABELS, replace(scene, objects=scene.objects[:1]), [], HAND).faults == [
        "too little found"
    ]


@pytest.mark.parametrize(
    ("x", "width", "fault"),
    [
        (0.07, 0.07, None),
        (0.07, 0.03, "the best grasp strikes"),
        (0, 0.07, "the best grasp closes on no object"),
    ],
)
def test_a_grasp_from_above_on_the_can(x, width, fault):
    pose = np.diag([1.0, -1, -1, 1])
    pose[:3, 3] = x, -0.02, 0.06
    assert grasp_fault(Grasp(pose, width, 1, "test"), HAND, VIEW.points(), LABELS.ravel()) == fault


def run(*words):
    return Scenes(
        Settings("scenes", workers=1), parse_flags(ScenesOptions, [str(word) for word in words])
    ).run()


def write(folder, labels):
    folder.mkdir()
    Image.fromarray((VIEW.depth * 1000).round().astype(np.uint16)).save(folder / "depth.png")
    (folder / "intrinsics.json").write_text(json.dumps(asdict(LENS)))
    if labels is not None:
        Image.fromarray(labels.astype(np.uint8)).save(folder / "labels.png")


def test_a_folder_of_scenes_is_summed_up_in_two_parts(tmp_path):
    for name, labels in {"right": LABELS, "wrong": LABELS == 1, "bare": None}.items():
        write(tmp_path / name, labels)
    record = run(tmp_path, "--aside", "wrong").record
    assert (record["scenes"], record["right"], record["invented"], record["unlabelled"]) == (
        2,
        1,
        1,
        ["bare"],
    )
    assert [record["parts"][part]["right"] for part in ("aside", "others")] == [0, 1]


def test_mistakes_are_named(tmp_path):
    with pytest.raises(InputError, match="give the FOLDER"):
        run()
    with pytest.raises(InputError, match="no labelled scene"):
        run(tmp_path)
    write(tmp_path / "small", LABELS[:90, :100])
    with pytest.raises(InputError, match=r"labels\.png.*100 × 90"):
        run(tmp_path)


@pytest.mark.parametrize(
    "name", ["osd_learn15", "osd_learn38", "osd_test36", "osd_test52", "generated_trough"]
)
def test_shared_scenes_with_crumbs_clutter_or_curved_walls_are_right(shared_data, name):
    assert run(shared_data / "scenes" / name).record["verdicts"][0]["faults"] == []
