"""Undo what a stereo camera does to depth: ripples, ramps at edges, and the holes beside them."""
