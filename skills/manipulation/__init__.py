"""Skills that pick, place and push."""
