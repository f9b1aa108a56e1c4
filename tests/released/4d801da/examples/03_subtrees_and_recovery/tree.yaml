description: Fetch the smallest object, and deal with what goes wrong on the way.
root:
  Finally:
    do:
      - Recover:                       # try, repair, try again
          name: Fetch with care
          times: 2
          do:
            Subtree: {tree: fetch.yaml, order: smallest, attempt: $fetched}
          repair:
            Switch:
              on: $failure             # the kind of the latest FAILURE; `grasptree skills` lists them
              cases:
                empty_hand: [Log: It slipped. Once more., OpenHand]
                timeout: OpenHand
                no_grasp:
                  AskOperator: [$failure_reason, "- please move it. Done?"]
              # With no default, any other kind fails the repair, and Recover gives up.
      - Log: [Fetched it with the, $fetched.grasp.planner, planner]
      - Place: {at: bin}
    then:                              # after a success and after a failure, but never after a fault
      MoveTo: home
