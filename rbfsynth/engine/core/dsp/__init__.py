"""Small signal-processing pieces that the rest of the core shares."""
