"""System files in, tables out. This room knows nothing of the terminal."""
