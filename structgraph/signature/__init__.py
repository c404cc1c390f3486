"""Survival signatures, and a module for each method that computes one. This room knows nothing of time."""
