"""A short cut for slow solves: PDHG or the barrier method finds a rough optimum, and pushes turn
that into a basis."""
