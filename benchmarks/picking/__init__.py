"""The protocols that count grasps."""
