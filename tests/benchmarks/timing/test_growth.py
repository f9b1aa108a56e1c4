from grasptree.benchmarks.settings import Settings
from grasptree.benchmarks.timing import growth


def test_it_times_planning_at_both_sizes_of_the_store(monkeypatch):
    monkeypatch.setattr(growth, "EARLY", 3)
    record = growth.Growth(Settings("growth", rounds=1, attempts=9)).run().record
    assert (record["sizes"], len(record["seconds"])) == ((3, 9), 2)
