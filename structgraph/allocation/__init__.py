"""Costs, replacement ages and the search for spares. This room knows nothing of files or pictures."""
