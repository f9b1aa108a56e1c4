import numpy as np
import pytest

from grasptree.common.errors import InputError
from grasptree.learning.haf.augment import augment
from grasptree.learning.haf.examples import Examples, label_scene
from grasptree.learning.haf.selection import generate
from grasptree.learning.haf.svm import fit
from grasptree.learning.haf.training import split
from grasptree.planners.haf.model import Model, shipped_model


def ridges(rng, count):
    """Good where a ridge is narrower than the opening."""
    halves = rng.integers(1, 7, count)
    windows = np.where(np.abs(np.arange(14) - 6.5) < halves[:, None, None], 0, -3) + rng.normal(
        0, 0.2, (count, 14, 14)
    )
    return Examples(windows.astype(np.float32), halves < 4)


def test_a_fitted_classifier_learns_a_rule_doubts_the_strange_and_survives_its_file(tmp_path):
    rng = np.random.default_rng(0)
    classifier, test = fit(generate(rng, 80, 20), ridges(rng, 200), ridges(rng, 60)), ridges(rng, 100)
    chances = classifier.probability(test.windows)
    assert ((chances > 0.5) == test.labels).all()
    assert classifier.probability(rng.normal(0, 30, (5, 14, 14))).max() < 0.2
    Model(classifier, shipped_model().close_up).save(tmp_path / "model.npz")
    assert Model.load(tmp_path / "model.npz").search.probability(test.windows) == pytest.approx(chances)


@pytest.mark.parametrize("arrays", [{"format": 99}, {"format": 1}, {}])
def test_another_file_is_no_model(tmp_path, arrays):
    np.savez(tmp_path / "other.npz", **arrays)
    with pytest.raises(InputError, match="no model from 'grasptree train haf'"):
        Model.load(tmp_path / "other.npz")


def test_mirror_images_keep_their_labels():
    windows = np.full((2, 14, 14), -2, np.float32)
    windows[0, 1, 2] = windows[1, 3, 4] = 0
    more = augment(Examples(windows, np.array([True, False])), 100, np.random.default_rng(0))
    peaks = {
        (*np.unravel_index(window.argmax(), (14, 14)), label)
        for window, label in zip(more.windows[:8], more.labels[:8], strict=True)
    }
    assert peaks == {(r, c, True) for r in (1, 12) for c in (2, 11)} | {
        (r, c, False) for r in (3, 10) for c in (4, 9)
    }


def test_the_shipped_classifier_guides_trials_to_grasps_that_hold():
    blind, guided = (
        Examples.join([label_scene((7, number), guide).close_up for number in range(4)])
        for guide in (None, shipped_model().search)
    )
    assert guided.windows.shape[1:] == (14, 14)
    assert guided.labels.mean() > blind.labels.mean() + 0.1


def test_too_few_trials_are_refused():
    with pytest.raises(InputError, match="more --scenes"):
        split([Examples(np.zeros((1, 14, 14)), np.array([True]))] * 3)
