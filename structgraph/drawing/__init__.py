"""Block diagrams: plain geometry first, then painting."""
