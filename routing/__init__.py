"""Cost curves, candidate paths, system-optimal assignment and route-set extraction."""
