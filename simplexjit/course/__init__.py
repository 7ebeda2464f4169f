"""A solve from top to bottom. `solve.py` has its course, and `runner.py` owns its state."""
