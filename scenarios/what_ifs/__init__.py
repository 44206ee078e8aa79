"""What-ifs: closures, changes to the layout, runways and fleet, and disruption."""
