"""Skills that lead from a scene to one grasp that the arm can make."""
