"""The SimPy model: a scenario and routes in, flat records out."""
