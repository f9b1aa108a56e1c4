from dataclasses import replace

from grasptree.benchmarks.picking.table import Table
from grasptree.benchmarks.robustness.soak import Soak, SoakOptions
from grasptree.benchmarks.settings import Settings


def test_the_table_protocol_reports_the_truth_and_repeats_itself():
    settings = Settings(
        "table", "geometric", "robotiq-2f85", rounds=1, seed=1000, shifted={"count": 2}, workers=1
    )
    record, again = (Table(replace(settings)).run().record | {"plan_seconds": None} for _ in range(2))
    assert record == again
    assert (record["objects"], record["cleared"], record["hand"]) == (2, 2, "robotiq-2f85")
    assert record["verified_truly"] == record["attempts"] and record["table_strikes"] == 0
    assert record["picks_per_hour"] == round(3600 * record["successes"] / record["cell_seconds"])


def test_a_soak_refills_the_table_and_survives_its_mishaps():
    settings = Settings("soak", "geometric", attempts=5, seed=1000, shifted={"count": 1})
    record = Soak(settings, SoakOptions(mishaps=0.4, restarts=0)).run().record
    assert record["attempts"] >= 5 and record["rounds"] > 1 and record["cleared"] > 0
    assert min(record["dropped_frames"], record["slips"], record["moved_objects"]) > 0
    assert (record["false_clears"], record["hung"]) == (0, False) and len(record["peak_megabytes"]) == 2
    assert record["outcomes"] == record["true_outcomes"] and record["outcomes_true"] == record["attempts"]


def test_a_soak_starts_a_run_with_a_full_hand():
    settings = Settings("soak", "geometric", attempts=2, seed=1000, shifted={"count": 1})
    record = Soak(settings, SoakOptions(mishaps=0, restarts=0.5)).run().record
    assert record["full_hands"] == record["full_hands_refused"] == 1
    assert record["outcomes"] == record["true_outcomes"] == {"held": 1, "delivered": 1}
    assert record["cleared"] == record["objects"] == 2
