# A subtree has a blackboard of its own. It sees only its inputs, and only its outputs come back.
description: Look, and pick up the first object in some order.
inputs:
  order: null                          # null: the caller must supply it
  patience: 60                         # s
outputs: [attempt]
root:
  Sequence:
    - StepAside
    - CaptureCloud
    - Segment
    - ObjectsRemain
    - FilterObjects: {first: $order}
    - Timeout:                         # halts the arm in mid-motion if it must
        seconds: $patience
        do: {Subtree: pick}
