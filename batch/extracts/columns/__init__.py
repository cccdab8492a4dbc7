"""Headers to inputs: names, near misses and column maps."""
