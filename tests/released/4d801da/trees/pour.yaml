description: Take the mug with its mouth free, empty it into the bowl, and put it back upright.
cell: ur5e-pour
inputs:
  planner: auto
  into: bowl
root:
  Sequence:
    - Subtree: {tree: take_for, task: pour, planner: $planner}
    - Finally:
        do: Pour
        then:
          - PutBack: {max_tilt: 0.35}
          - MoveTo: home
