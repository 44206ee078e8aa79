"""`airside replay`: fit the simulator to observed flights, predict later ones, and score it."""
