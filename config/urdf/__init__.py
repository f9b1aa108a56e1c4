"""An arm from its URDF or xacro file."""
