"""Stages that give the loops an easier LP, and turn its basis into one of the LP they took."""
