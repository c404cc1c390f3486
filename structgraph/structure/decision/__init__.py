"""Decision diagrams: a network's structure function in a form that can be counted and searched."""
