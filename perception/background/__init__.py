"""A capture of the empty scene: what has changed since, and the file that a cell keeps it in."""
