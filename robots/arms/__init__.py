"""An arm's kinematics, and the room that it takes."""
