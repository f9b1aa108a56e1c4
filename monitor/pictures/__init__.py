"""Pictures and films, drawn with no display."""
