"""Lay out a first cell around an arm."""
