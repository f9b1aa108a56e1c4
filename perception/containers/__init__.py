"""Baskets, totes and bins: where one stands, the shape of its walls, and what lies in it."""
