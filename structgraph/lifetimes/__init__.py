"""Lifetime laws and copulas. This room knows nothing of graphs."""
