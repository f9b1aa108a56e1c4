# Lesson 8: a class and a task of your own, from one mesh and one demonstration. No Python.
#
#   grasptree train semantic examples/08_own_task/serve.yaml      # writes bottle.npz beside this file
#   grasptree run take_for --set task=examples/08_own_task/serve.yaml --cell examples/08_own_task/cell.yaml
#   grasptree plan capture.pcd --task examples/08_own_task/serve.yaml
description: Take a bottle by its body, so that it can be poured from.
classes: [bottle]
planners: [semantic]

# Name the parts that matter, as boxes in the mesh's axes. They follow the shape onto other bottles.
parts:
  body: {min: [-0.028, -0.028, 0], max: [0.028, 0.028, 0.11]}
  mouth: {min: [-0.013, -0.013, 0.15], max: [0.013, 0.013, 0.165], axis: [0, 0, 1]}
constraint:
  touch: [body]
  free: {mouth: 0.08}                    # and the 8 cm ahead of it

# One grasp that does it right: from the side and a little from above, the jaws level.
# The source's mirror images give it from the other sides too.
demonstrations:
  - mesh: bottle.obj
    pose: {position: [-0.012, 0, 0.07], rpy: [0, -2.0, 0]}
