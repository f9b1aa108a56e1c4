"""Collision shapes, obstacles, and the distances between them."""
