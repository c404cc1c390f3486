"""Diagrams and plots: plain geometry first, then painting."""
