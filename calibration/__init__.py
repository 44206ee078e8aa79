"""Apron sectors, simulation experiments and the curves fitted to them."""
