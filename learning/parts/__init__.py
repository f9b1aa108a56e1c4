"""Train the dictionary of the `parts` planner."""
