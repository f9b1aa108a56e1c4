from grasptree.skills.perception.objects_remain import ObjectsRemain


def test_an_empty_table_has_nothing_left(run_skill, empty_scene):
    assert run_skill(ObjectsRemain, scene=empty_scene).reason == "the table is clear"


def test_one_object_is_enough(run_skill, one_box_scene):
    assert run_skill(ObjectsRemain, scene=one_box_scene)
