description: Put down whatever the hand still holds from an earlier run.
inputs:
  at: bin
root:
  If:
    condition: Holding
    then:
      - ForceSuccess:                    # what can be seen past the arm is avoided
          Sequence: [{CaptureCloud: {partial: true}}, Segment]
      - Place: {at: $at}
