"""From a tree's YAML to its syntax, and the nodes that it may name."""
