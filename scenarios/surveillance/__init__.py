"""Recorded ground positions: reading them, cleaning them, and matching them to the network."""
