"""Marks the lanes along which stands lie."""

from itertools import pairwise

import networkx as nx

from scenarios.layouts.draft import Draft

NEIGHBOURS_M = 150.0  # along a lane, between the lead-ins of one row of stands; assumed


def mark_aprons(draft: Draft) -> None:
    """Make apron of each lane between neighbouring lead-ins, and each that leads only to stands."""
    graph = draft.graph()
    others = [link for link in draft.links.values() if link.kind in ("stand", "runway")]
    graph.remove_edges_from((link.start, link.end, link.id) for link in others)
    ends = (end for link in others if link.kind == "stand" for end in (link.start, link.end))
    feet = dict.fromkeys(end for end in ends if graph.degree(end))
    lanes: list[str] = []
    for foot in feet:
        paths = nx.single_source_dijkstra_path(graph, foot, cutoff=NEIGHBOURS_M)
        for path in (path for end, path in paths.items() if end in feet):
            lanes += (str(key) for a, b in pairwise(path) for key in graph[a][b])
        if graph.degree(foot) == 1:
            lanes += (k.id for k in draft.links_at(foot) if draft.span_m(k) <= NEIGHBOURS_M)
    for link in map(draft.links.__getitem__, lanes):
        if link.kind == "taxiway":
            draft.set_kind(link, "apron")
