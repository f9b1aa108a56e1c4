from itertools import combinations
from xml.etree import ElementTree

from grasptree.trees import load_tree
from grasptree.trees.describing.drawing import draw_tree


def shapes(tree, tag):
    return ElementTree.fromstring(draw_tree(tree.file)).findall(f"{{*}}{tag}[@class]")


def test_every_node_has_a_box_of_its_own():
    tree = load_tree("clear_table")
    boxes = [[float(rect.get(key)) for key in ("x", "y", "width", "height")] for rect in shapes(tree, "rect")]
    assert len(boxes) == tree.file.size
    for (x, y, width, height), (x2, y2, width2, height2) in combinations(boxes, 2):
        assert x + width <= x2 or x2 + width2 <= x or y + height <= y2 or y2 + height2 <= y


def test_names_stay_text(write):
    tree = load_tree(write(r'root: {Wait: {name: "<b>&\e待", seconds: 2}}'))
    assert [text.text for text in shapes(tree, "text")] == ["tree", r"<b>&\x1b待", "Wait", "seconds: 2"]
