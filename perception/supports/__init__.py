"""What the objects stand on, and which points rise from it."""
