description: Stack three boxes, the broadest at the bottom.
cell: cell.yaml
root:
  - Retry:                             # a grasp that slips is worth another look
      do:
        - Sequence: [StepAside, CaptureCloud, Segment, {FilterObjects: {first: broadest}}]
        - PickAndPlace: {at: {position: [0.5, 0.24, 0]}, turn: 0, tolerance: 0.01, placed: $top}
  - Repeat:
      times: 2
      do:
        Retry:
          do:
            - Sequence: [StepAside, CaptureCloud, Segment, {FilterObjects: {first: broadest}}]
            - PickAndPlace: {on: $top, turn: 0, placed: $top}
