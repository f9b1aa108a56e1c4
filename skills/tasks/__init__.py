"""Skills that use what was taken: pouring, handing over, opening."""
