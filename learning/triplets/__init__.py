"""Build the database of the `triplets` planner."""
