"""Simulated cameras: true depth and colour, and the faults of real sensors."""
