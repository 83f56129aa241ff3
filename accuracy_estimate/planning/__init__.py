"""How many units to sample, where to put them, and which to pick."""
