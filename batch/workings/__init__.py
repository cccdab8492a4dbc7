"""Fields, steps and the vocabulary that calculations are written in. Knows no scheme and no file."""
