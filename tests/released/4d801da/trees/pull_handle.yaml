description: Take a drawer's handle by its middle in a power grasp, and open the drawer by 10 cm.
cell: ur5e-drawer
inputs:
  planner: auto
  distance: 0.11                         # a centimetre more, for the play in the grip
root:
  Sequence:
    - Subtree: {tree: take_handle, task: pull_handle, planner: $planner}
    - DragHandle
    - CaptureCloud: {partial: true}      # the drawer is now somewhere else
    - Segment
    - MoveTo: home
