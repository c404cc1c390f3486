"""Reliability, mean life and dead units of a system in time. This room knows nothing of money."""
