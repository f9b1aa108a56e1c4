"""One reader for each format of points, depth, colour or intrinsics."""
