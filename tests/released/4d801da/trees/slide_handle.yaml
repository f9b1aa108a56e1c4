description: Hook the middle of a door's handle, and slide the door sideways by 10 cm.
cell: ur5e-door
inputs:
  planner: auto
  distance: 0.11                         # a centimetre more, for the play in the grip
  towards: [0, -1, 0]                    # roughly, in the arm's base frame
root:
  Sequence:
    - Subtree: {tree: take_handle, task: slide_handle, planner: $planner, closing: $towards}
    - DragHandle
    - CaptureCloud: {partial: true}      # the door is now somewhere else
    - Segment
    - MoveTo: home
