"""A solve from top to bottom. `solve.py` has its course, and `engine.py` owns its state."""
