"""Which points are one object: supervoxels, merged in pairs for as long as a learned model says so."""
