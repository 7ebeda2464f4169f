"""A short cut for slow solves: PDHG finds a rough optimum, and pushes turn that into a basis."""
