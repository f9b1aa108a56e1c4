from grasptree.monitor.run_folder import make_run_folder


def test_runs_that_start_together_get_a_folder_each(tmp_path):
    out = tmp_path / "new"
    with make_run_folder(out, "a") as first, make_run_folder(out, "a") as second:
        with make_run_folder(out, "a") as third:
            assert first == out and second != third and second.parent == third.parent == out
        with make_run_folder(out, "a") as fourth:
            assert fourth != out
    with make_run_folder(out, "a") as later:  # none of them wrote anything
        assert later == out
    assert not list(out.iterdir())
