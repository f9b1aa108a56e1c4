"""The py_trees behaviours that trees are made of, one per file, in a folder for each subject."""
