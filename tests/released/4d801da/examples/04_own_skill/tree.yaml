description: Applaud a tall object.
outputs: [height]
root:
  Sequence:
    - CaptureCloud
    - Segment
    - MeasureTallest
    - If:
        condition:
          Compare: {value: $height, above: 0.02}
        then:
          Clap: {times: 1}
