description: Sort by colour into three bins.
cell: cell.yaml                                 # its bins are called red, green and blue
root:
  While:
    condition: [StepAside, CaptureCloud, Segment, ObjectsRemain]
    tolerate: 4
    do:
      - FilterObjects: {color: [red, green, blue]}  # with only other colours left, it fails and names them
      - Subtree:                                # first what lies on top, with nothing else between the fingers
          {tree: pick, replace: {RankGrasps: [RankGrasps, FilterGrasps: {alone: true, prefer: true}]}}
      - Finally:
          do:
            Place: {at: $attempt.target.color_name} # the colour of the object that was picked
          then: PutBack                         # only what could not be placed is still in the hand
