description: Take a hammer or a screwdriver by its working end, and offer its handle at a named pose.
cell: ur5e-tool
inputs:
  planner: auto
  at: offer
root:
  Sequence:
    - Subtree: {tree: take_for, task: hand_over, planner: $planner}
    - Selector:
        - PresentPart: {part: handle, reverse: true}
        - Sequence: [PutBack, {Fail: {reason: $failure_reason, kind: $failure}}]
