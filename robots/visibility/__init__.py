"""What a cell's cameras see, what the robot hides, and the next best view."""
