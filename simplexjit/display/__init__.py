"""Showing numbers, tables and algebra: in a terminal, in HTML and in LaTeX."""
