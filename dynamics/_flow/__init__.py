"""Following orbits, and what can be learnt by following them."""
