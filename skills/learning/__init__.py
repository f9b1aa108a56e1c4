"""Skills that add to the experience store."""
