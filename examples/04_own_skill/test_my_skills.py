"""The fixtures come with grasptree. No simulator starts, and no real time passes."""

from pathlib import Path

import pytest
from my_skills import Clap, MeasureTallest

from grasptree import Outcome


def test_the_tallest_box_is_measured(run_skill, three_box_scene):
    result = run_skill(MeasureTallest, scene=three_box_scene)
    assert result.outputs["height"] == pytest.approx(0.12, abs=0.002)


def test_an_empty_table_is_a_failure(run_skill, empty_scene):
    assert run_skill(MeasureTallest, scene=empty_scene).reason == "there is nothing to measure"


def test_a_clap_closes_and_opens(run_skill):
    assert run_skill(Clap, times=1).commands == ["hand.close", "hand.open"]


def test_a_halt_stops_the_fingers(run_skill):
    assert run_skill(Clap, halt_after=0.3).commands == ["hand.close", "hand.stop"]


def test_the_tree_does_not_applaud_a_flat_object(run_tree):
    result = run_tree(
        Path(__file__).with_name("tree.yaml"),
        skills=[MeasureTallest, Clap],
        replace={"CaptureCloud": True, "Segment": True, "MeasureTallest": Outcome(outputs={"height": 0.01})},
    )
    assert result.status == "SUCCESS"
    assert "Clap" not in result.calls
