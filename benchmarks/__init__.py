"""Speed, measured beside the alternatives. `python benchmarks/run.py` runs them all."""
