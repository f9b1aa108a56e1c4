"""Skills that look, and tell what is there."""
