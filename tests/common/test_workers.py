import os
import socket
import time
from contextlib import closing
from functools import partial
from itertools import count, islice

import pytest

from grasptree.common import workers
from grasptree.common.errors import GrasptreeError, InputError
from grasptree.common.workers import parallel_map


def square_but_die_once(marker):
    """A closure, so that it travels by value: a worker cannot import this file."""

    def square(number):
        if number == 3 and not marker.exists():
            marker.touch()
            os._exit(1)
        time.sleep(0.01 * (number % 3))
        return number**2

    return square


def test_results_keep_their_order_and_a_killed_process_loses_none(tmp_path):
    with closing(parallel_map(square_but_die_once(tmp_path / "died"), count(), workers=2)) as results:
        assert list(islice(results, 12)) == [number**2 for number in range(12)]
    assert (tmp_path / "died").exists()


def test_an_item_that_always_kills_its_process_ends_the_work(monkeypatch):
    monkeypatch.setattr(workers, "RESTARTS", 0)
    with pytest.raises(GrasptreeError, match="keep dying"):
        list(parallel_map(os._exit, [1, 1], workers=2))


def test_an_error_reaches_the_caller_as_itself():
    with pytest.raises(ValueError, match="invalid literal"):
        list(parallel_map(partial(int, base=10), ["1", "x"], workers=2))


def test_a_cluster_with_a_killed_worker_loses_nothing(tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        local_directory=tmp_path,
    ) as cluster:
        square = square_but_die_once(tmp_path / "died")
        results = list(parallel_map(square, range(12), scheduler=cluster.scheduler_address))
    assert results == [number**2 for number in range(12)]
    assert (tmp_path / "died").exists()


def test_a_scheduler_that_does_not_answer_is_bad_input(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # and does not listen
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            list(parallel_map(abs, [1], scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}"))
