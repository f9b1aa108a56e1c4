# A tree file holds one node under `root`. Misspell something below, and
# `grasptree check tree.yaml` tells you where, before anything moves.
description: Put the tallest object in the bin.
root:
  Sequence:                            # each child in turn, until one fails
    - CaptureCloud                     # writes the key `cloud`
    - Segment                          # reads `cloud` and writes `scene`: no wiring is needed
    - Log: [I see, $scene.objects.length, objects]
    - FilterObjects: {first: tallest}  # a port is given a value like this
    - Subtree: pick                    # a shipped tree: plan, reach, grasp, verify, learn
    - Place: {at: bin}
    - MoveTo: home                     # short for {pose: home}
