"""The protocols that measure time."""
