description: Look for the objects of a colour or a label, and set aside what lies on them or may hide them.
inputs:
  color: []                              # with neither, every object is set aside
  label: []                              # for which `replace` adds a step to Segment that labels
  margin: 0.015                          # m around them, in which a neighbour would hinder the fingers
  tip: false                             # tip out what is moved, in case something lies in it
  planner: auto
outputs: [scene]                         # with all that is in sight
root:
  Selector:
    - While:
        condition: [StepAside, CaptureCloud, Segment, ObjectsInTheWay: {color: $color, label: $label, margin: $margin}]
        tolerate: 1
        limit: 15
        do:
          - Subtree: {tree: pick, planner: $planner}
          - ForceSuccess: [Compare: $tip, TipOut]
          - Finally: {do: SetAside, then: PutBack}
    - Sequence: [StepAside, CaptureCloud, Segment]   # what cannot be moved stays
