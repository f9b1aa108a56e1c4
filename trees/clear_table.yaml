description: Move everything on the table to the bin.
inputs:
  planner: auto
  destination: bin
  ask_to_empty: false                    # wait for a person to empty a full bin, and do not stop
root:
  Finally:
    do:
      While:
        condition:
          Sequence:
            name: look
            do:
              - Recover: {do: CaptureCloud, repair: StepAside}
              - Selector:
                  - ConfirmPlan          # made during the last Place, unless anything has moved since
                  - Sequence:
                      - Recover: {do: Segment, repair: [StepAside, CaptureCloud], times: 3}
                      - ObjectsRemain
        tolerate: 3                      # failures of `do` in a row
        fatal: [bin_full, lost]
        do:
          Sequence:
            - EnsureRoom: {at: $destination, ask: $ask_to_empty}
            - Subtree: {tree: pick, planner: $planner}
            - Finally:
                do:
                  Parallel:
                    - Place: {at: $destination}
                    - ForceSuccess:
                        Subtree: {tree: plan_ahead, planner: $planner}
                then: PutBack            # only what could not be placed is still in the hand
    then:
      MoveTo: {pose: home}
