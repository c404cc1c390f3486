"""The block layout: source left, sink right, and right-angled wires."""
