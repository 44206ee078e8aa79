"""Joint assignment: the runway, the apron sector and the off-block time of each flight."""
