"""What each sheet holds: members of which calculation, or their details."""
