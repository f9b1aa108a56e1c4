description: Pick one object out of the scene, and learn from the outcome.
inputs:
  scene: null                            # the caller must supply it
  task: pick
  planner: auto
  min_score: 0.0                         # grasps that score less are not tried
  confirmed: []                          # grasps from ConfirmPlan, which save planning
outputs: [grasp, attempt]
root:
  Sequence:
    - If:
        condition: {Compare: $confirmed}
        then: {Set: {key: $grasps, value: $confirmed}}
        else: [SelectPlanner, PlanGrasps, RankGrasps]
    - CheckReachability
    - Finally:
        do: [ExecuteGrasp, VerifyLift]
        then:
          - RecordFeedback
          - Selector:                    # a failed grasp leaves the hand open and the view clear
              - Holding
              - Sequence: [OpenHand, StepAside]
