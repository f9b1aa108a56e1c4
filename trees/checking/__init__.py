"""A tree's mistakes, found without running it."""
