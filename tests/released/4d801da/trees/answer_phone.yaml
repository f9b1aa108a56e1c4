description: Take the handset by its middle, and hold its earpiece to a named pose.
cell: ur5e-phone
inputs:
  planner: auto
  at: ear
root:
  Sequence:
    - Subtree: {tree: take_for, task: answer_phone, planner: $planner}
    - Selector:
        - PresentPart: {part: earpiece}
        - Sequence: [PutBack, {Fail: {reason: $failure_reason, kind: $failure}}]
