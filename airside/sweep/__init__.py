"""What-if variants of a scenario, each against the base on the same days and the same luck."""
