hand: parallel-80
demonstrations:
  - mesh: examples/08_own_task/bottle.obj
    pose: {position: [0, 0, 0.095], rpy: [3.1416, 0, 0]}
    object_class: bottle
