"""Whole objects as closed meshes, and shape completion from one view."""
