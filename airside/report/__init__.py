"""The report, and the figures in it."""
