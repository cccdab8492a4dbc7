"""A grid of cells to its header, and the lines under it that are members."""
