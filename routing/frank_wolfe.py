from routing.problem import Floats, Indices, LinkCost, Problem

__all__ = ["Floats", "Indices", "LinkCost", "Problem"]
