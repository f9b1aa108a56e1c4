description: Stand each object of a heap upright in a slot of its own.
cell: cell.yaml
inputs: {turn: 0.0, models: ""}        # with no folder of meshes, upright means on its end
root:
  While:
    condition: [StepAside, CaptureCloud, Segment, ObjectsRemain]
    tolerate: 3
    deferred: [misplaced]              # if one stays more than 3 mm or 5° off, do the rest and then fail
    do:
      PickAndPlace:                    # if no one grasp serves, it sets the object down and grasps again
        at: {position: [0.5, 0.24, 0]}
        grid: {count: [3, 1], pitch: [0.17, 0.17]}
        upright: true
        turn: $turn
        models: $models
