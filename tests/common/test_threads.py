import numpy as np
import pytest

from grasptree.common.threads import by_rows, together
from grasptree.config.hand import load_hand
from grasptree.planners.geometric.planner import GeometricPlanner
from grasptree.planners.planner import Query


@pytest.mark.parametrize("threads", [1, 3])
def test_rows_come_back_in_their_order(monkeypatch, threads):
    monkeypatch.setattr("grasptree.common.threads.thread_count", lambda: threads)
    a, b = np.arange(100), np.arange(200).reshape(100, 2)
    doubled, summed = by_rows(lambda a, b: (2 * a, b.sum(axis=1)), a, b)
    assert np.array_equal(doubled, 2 * a) and np.array_equal(summed, 4 * a + 1)


def test_an_error_in_any_job_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        together(lambda: 1, lambda: 1 / 0)


def test_the_number_of_threads_changes_no_grasp(monkeypatch, three_box_scene):
    query, answers = Query(three_box_scene, load_hand("parallel-80")), []
    for threads in (1, 3):
        monkeypatch.setattr("grasptree.common.threads.thread_count", lambda threads=threads: threads)
        answers.append([grasp.to_json() for grasp in GeometricPlanner().plan(query).grasps])
    assert answers[0] == answers[1]
