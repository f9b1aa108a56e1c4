description: Fetch the mug from a heap. What lies on it, or may hide it, is set aside.
cell: cell.yaml
inputs: {tip: false}
root:
  Recover:
    times: 4
    do:
      - Subtree: {tree: uncover, label: mug, tip: $tip, replace: {Segment: [Segment, RecognizeObjects: {classes: mug}]}}
      - Set: {key: $all, value: $scene}
      - FilterObjects: {label: mug}    # with no mug it fails, and takes nothing else
      - Subtree: {tree: pick, replace: {RankGrasps: [RankGrasps, FilterGrasps: {alone: true, scene: $all}]}}
      - Finally: {do: {Place: bin}, then: PutBack}
    repair: {Set: {key: $tip, value: true}}   # from now on, what is moved is tipped out: it may be a full mug
