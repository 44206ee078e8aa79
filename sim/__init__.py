"""The SimPy model: a scenario and routes in, flat records out."""

from sim import compiled

__path__[:0] = compiled.in_use()
