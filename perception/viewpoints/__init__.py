"""Where a cloud that came without a camera was seen from."""
