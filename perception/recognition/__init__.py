"""Known meshes, found in a scene."""
