"""Skills that move the arm or the hand."""
