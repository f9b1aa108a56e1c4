"""Choose the shipped libraries of the `templates` planner."""
