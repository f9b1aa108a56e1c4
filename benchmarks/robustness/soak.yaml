description: Clear the table again and again, until the benchmark stops the run.
inputs: {planner: auto}
root:
  While:
    condition: {Wait: 0.5}
    limit: null
    do:
      ForceSuccess:
        Subtree: {name: round, tree: clear_table, planner: $planner}
