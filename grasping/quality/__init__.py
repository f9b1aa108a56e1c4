"""Grasp quality: of two observed contacts, of fingers on a whole surface, and in wrench space."""
