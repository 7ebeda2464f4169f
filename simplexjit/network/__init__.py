"""The primal network simplex, for LPs that are flows in a graph."""
