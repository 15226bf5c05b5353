"""One note: exciter, loop, output map, resampler and envelope."""
