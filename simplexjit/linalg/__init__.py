"""Sparse linear algebra: storage, the LU factors of a basis, their update and their solves."""
