description: Find a handle that is fixed to something, and close the hand on it as a task asks.
inputs:
  task: null
  planner: auto
  closing: [0, 0, 0]                     # the direction in which hooked fingers must draw, if any
outputs: [scene, grasp]
root:
  Sequence:
    - Recover: {do: CaptureCloud, repair: StepAside}
    - Segment
    - SelectPlanner
    - PlanGrasps
    - FilterGrasps
    - RankGrasps: {rescore: false}       # the ranker knows about lifting
    - CheckReachability: {lift: false}
    - Finally:
        do: [ExecuteGrasp, VerifyLift]
        then: RecordFeedback
