"""What the stages, the loops and the strategies share: the LP, the state and the codes."""
