"""What moved between two runs' results, and why."""
