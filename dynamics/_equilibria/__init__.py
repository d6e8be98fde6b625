"""Finding every equilibrium, and saying what kind each is."""
