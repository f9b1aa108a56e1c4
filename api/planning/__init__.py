"""From a capture to ranked grasps, with no robot: `plan`, and the command of that name."""
