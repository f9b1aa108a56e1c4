description: Put the small objects in one bin, and the large ones in the other.
inputs:
  small: 0.12                          # m; change it for one run with --set small=0.1
outputs: [sorted]                      # shown in the run's summary
root:
  Sequence:
    - Set: {key: $sorted, value: 0}
    - While:
        # A list stands for a Sequence. The loop ends when ObjectsRemain says no.
        condition: [StepAside, CaptureCloud, Segment, ObjectsRemain]
        tolerate: 3                    # a failed round is no reason to give up, but the fourth in a row is
        do:
          - FilterObjects: {first: tallest}
          - If:
              condition:
                FilterObjects: {max_size: $small}
              then:
                Set: {key: $target, value: bin}
              else:
                Set: {key: $target, value: second_bin}
          - OpenHand
          - Subtree: pick
          - Place: {at: $target}
          - Set: {key: $sorted, value: $sorted, add: 1}
    - MoveTo: home
