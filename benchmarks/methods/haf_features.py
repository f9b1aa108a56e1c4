"""The `haf-features` protocol: the paper's comparison of raw heights, HAF, and HAF with SHAF."""

from functools import partial
from pathlib import Path

import numpy as np
from sklearn.metrics import roc_auc_score

from ...common.workers import parallel_map
from ...learning.haf.augment import augment
from ...learning.haf.examples import Examples, label_scene
from ...learning.haf.selection import generate, raw_heights, select
from ...learning.haf.svm import fit
from ...learning.haf.training import SEED, split
from ..protocol import Protocol
from ..results import Report, rate_line

TEST = 9  # in a seed, where training has the number of its round
SCENES, TEST_SHARE, EXAMPLES = 270, 0.4, 8_000


class HafFeatures(Protocol):
    """One classifier on three kinds of feature: fitted on generated objects, and tested on other ones."""

    def run(self) -> Report:
        scenes, rng = max(self.settings.rounds or SCENES, 10), np.random.default_rng(self.settings.seed)
        test = _balanced(
            Examples.join(
                self._trials((self.settings.seed, TEST), int(TEST_SHARE * scenes), self.settings.objects)
            ),
            rng,
        )
        examples, held_out = split(self._trials((SEED, 0), scenes, None))
        examples, held_out, candidates = (
            augment(examples, EXAMPLES, rng),
            _balanced(held_out, rng),
            generate(rng),
        )
        kinds = {
            "heights": raw_heights(),
            "haf": select(candidates[~candidates.symmetric], examples.windows, examples.labels),
            "haf+shaf": select(candidates, examples.windows, examples.labels),
        }
        total = len(test.labels)
        results, lines = {}, [f"haf-features: {total} test grasps, of which half held"]
        for name, features in kinds.items():
            chances = fit(features, examples, held_out).probability(test.windows)
            right, area = int(np.sum((chances > 0.5) == test.labels)), roc_auc_score(test.labels, chances)
            results[name] = {"right": right, "roc_area": round(float(area), 4)}
            lines.append(f"{rate_line(name, right, total)}, area under the ROC curve {area:.3f}")
        return Report(
            {"protocol": self.settings.protocol, "seed": self.settings.seed, "tests": total, **results}, lines
        )

    def _trials(self, seed: tuple[int, int], scenes: int, objects: Path | None) -> list[Examples]:
        """Grasps tried at random, as in the first round of ``train haf``."""
        settings, title = self.settings, "Test scenes" if seed[1] == TEST else "Training scenes"
        seeds, label = [(*seed, scene) for scene in range(scenes)], partial(label_scene, objects=objects)
        return [
            scene.search for scene in parallel_map(label, seeds, settings.workers, settings.scheduler, title)
        ]


def _balanced(examples: Examples, rng: np.random.Generator) -> Examples:
    """As many good as bad, as in the paper's test set, so that guessing gets half right."""
    classes = [rng.permutation(np.flatnonzero(examples.labels == label)) for label in (False, True)]
    kept = np.concatenate([each[: min(map(len, classes))] for each in classes])
    return Examples(examples.windows[kept], examples.labels[kept])
