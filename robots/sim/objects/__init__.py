"""Which objects go into a scene, and objects from mesh files."""
