"""Plots of results. Each takes `ax=`, returns it, and loads matplotlib only when called."""
