import numpy as np
from PIL import Image, ImageSequence

from grasptree.monitor.pictures.film import Film
from grasptree.trees import load_tree


def test_a_film_shows_the_arm_moving_and_changes_nothing_of_the_run(tmp_path):
    (path := tmp_path / "reach.yaml").write_text("root: {MoveLinear: {by: [0, 0, -0.08]}}")
    film, tree = Film(), load_tree(path)
    filmed = tree.run(observers=[film])
    film.save(tmp_path / "run.gif")
    with Image.open(tmp_path / "run.gif") as gif:
        frames = [np.array(frame.convert("L"), int) for frame in ImageSequence.Iterator(gif)]
    assert len(frames) >= 3
    assert 0.002 < (abs(frames[0] - frames[-1])[:, 200:] > 20).mean() < 0.2
    assert filmed.seconds == tree.run().seconds
