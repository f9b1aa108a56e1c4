from grasptree.benchmarks.settings import Settings
from grasptree.benchmarks.timing.logging_cost import LoggingCost


def test_it_reports_both_clocks_and_the_size_of_a_page_with_its_picture():
    record = LoggingCost(Settings("logging", "pca", rounds=1, shifted={"count": 1})).run().record
    assert record["attempts"] >= 1
    assert record["log"] == record["seconds"]["logged"] / record["seconds"]["plain"] - 1
    assert 30_000 < record["report_bytes"] < 100_000 * (1 + record["attempts"])
