"""Long runs, and runs with faults."""
