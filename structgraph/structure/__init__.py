"""Systems: checked, immutable typed graphs. This room knows nothing of time or money."""
