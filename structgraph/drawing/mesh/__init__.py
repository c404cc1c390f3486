"""The network layout: nodes where they lie best, or where the user puts them, and straight wires."""
