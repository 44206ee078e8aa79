"""Rules short enough for a controller, learnt from the full controller's choices."""
