description: Move everything in a basket to the bin, and leave the basket where it stands.
cell: ur5e-basket
inputs:
  planner: auto
  destination: bin
  ask_to_empty: false                    # wait for a person to empty a full bin, and do not stop
  min_score: 0.7                         # below it, a push is tried before a grasp
root:
  Finally:
    do:
      While:
        condition:
          Sequence:
            - Recover: {do: CaptureCloud, repair: StepAside}
            - DetectBasket
            - Recover: {do: Segment, repair: [StepAside, CaptureCloud], times: 3}
            - ObjectsRemain
        tolerate: 4                      # failures of `do` in a row
        fatal: [bin_full, lost]
        do:
          Sequence:
            - EnsureRoom: {at: $destination, ask: $ask_to_empty}
            - Selector:
                - Subtree: {tree: pick, planner: $planner, min_score: $min_score}
                - Switch:
                    on: $failure
                    cases:
                      no_grasp: {Subtree: {tree: make_room, planner: $planner}}
                      unreachable: {Subtree: {tree: make_room, planner: $planner}}
                    default: {Fail: {reason: $failure_reason, kind: $failure}}
            - If:
                condition: Holding
                then:
                  Finally:
                    do:
                      Place: {at: $destination}
                    then:
                      If: {condition: Holding, then: PutBack}
    then:
      MoveTo: {pose: home}
