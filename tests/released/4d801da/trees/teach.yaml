description: Let a person show one grasp, and keep it as a demonstration.
inputs:
  task: pick
  object_class: ""
outputs: [demonstration]
root:
  Sequence:
    - Recover:
        do: CaptureCloud
        repair:
          - AskOperator: The arm hides the table. May it move aside?
          - StepAside
    - Segment
    - ObjectsRemain
    - GuideHand
    - AskOperator: Store this grasp?
    - StoreDemonstration
