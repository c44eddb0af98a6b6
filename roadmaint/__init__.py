"""Schedule road works for the least traffic delay."""
