"""Whether a hand is clear of the table, of seen surfaces, and of space that no camera saw."""
