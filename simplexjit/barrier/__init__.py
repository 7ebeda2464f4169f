"""The barrier method and its sparse Cholesky factorisation: one source of a crossover's iterate."""
