"""Released functions that were merged into others, with their old arguments. Import inside each function."""
