"""A camera's intrinsics and distortion, as files give them."""
