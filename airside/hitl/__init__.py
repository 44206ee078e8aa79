"""A trial with controllers: its design, and the analysis of its results (Yang et al., 2021)."""
