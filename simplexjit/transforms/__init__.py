"""Other LPs to solve in place of the one in hand, each with its map back."""
