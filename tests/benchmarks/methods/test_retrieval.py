import numpy as np
import pytest

from grasptree.benchmarks.methods.retrieval import areas_by_trio, precision_recall_area


def test_the_area_of_a_small_example():
    # Each one's fellow comes second, third, third and second.
    places = np.array([[0], [1], [2.1], [3.3]])
    assert precision_recall_area(places, np.array(list("abab"))) == pytest.approx((1 / 2 + 1 / 3) / 2)


def test_every_trio_of_families_is_measured_and_a_small_family_is_left_out():
    families = np.array(list("aaabbbcccddde"))
    places = np.unique(families, return_inverse=True)[1][:, None] * 1.0
    assert areas_by_trio(places, families) == dict.fromkeys(["a, b, c", "a, b, d", "a, c, d", "b, c, d"], 1.0)
