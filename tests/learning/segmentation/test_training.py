import numpy as np

from grasptree.learning.segmentation.training import examples, train
from grasptree.perception.segmentation.model import SegmentationModel, shipped_model


def accuracy(network, rows):
    return np.mean((network(rows[:, :-1]) > 0.5) == rows[:, -1])


def test_a_few_scenes_teach_something_and_the_shipped_model_knows_more(tmp_path):
    np.savez(file := tmp_path / "model.npz", **train(10, workers=1).arrays())
    unseen = np.concatenate([each.pairs for n in range(3) for each in examples(None, (99, n))])
    chance = max(unseen[:, -1].mean(), 1 - unseen[:, -1].mean())
    assert (
        chance
        < accuracy(SegmentationModel.load(file).merging, unseen)
        < accuracy(shipped_model().merging, unseen)
    )
