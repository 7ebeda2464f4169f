"""The primal and dual simplex loops, and the steps that they are made of."""
