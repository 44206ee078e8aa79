"""Fitting the simulator to observed flights, and predicting others with it."""
