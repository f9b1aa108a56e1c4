description: Find the object of a task, and lift it with a grasp that suits the task.
inputs:
  task: null
  planner: auto
outputs: [scene, grasp]
root:
  Retry:
    times: 3
    do:
      Sequence:
        - Recover: {do: CaptureCloud, repair: StepAside}
        - Segment
        - Subtree: {tree: pick, task: $task, planner: $planner}
