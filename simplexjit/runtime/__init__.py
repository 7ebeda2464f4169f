"""The Python around a compiled job: its plan, its slices, its log and its result."""
