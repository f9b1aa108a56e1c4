"""The training of the network that restores a stereo camera's depth."""
