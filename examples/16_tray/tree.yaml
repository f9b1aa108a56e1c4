description: Fill a tray in rows and layers.
cell: cell.yaml
root:
  While:
    condition: [StepAside, CaptureCloud, Segment, ObjectsRemain]
    tolerate: 3
    fatal: [occupied]                  # the tray is full
    deferred: [misplaced]              # do the rest, and then fail
    do:
      PickAndPlace:
        at: tray                       # the grid lies about the middle of its floor
        grid: {count: [2, 2], pitch: [0.11, 0.11], layers: 2}
        tolerance: 0.005
