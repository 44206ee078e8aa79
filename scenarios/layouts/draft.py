"""An airport under repair. Each reader fills one in, and each repair step changes it in place."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import networkx as nx

from scenarios.airport import Link, LinkKind
from scenarios.geometry import XY, along_and_across_m, between, heading_deg, line_length_m
from scenarios.layouts.projection import LatLon
from scenarios.scenario import Note


@dataclass
class Strip:
    """A runway's pavement. The first name is for the direction from `start` to `end`.

    A name is empty for a direction that is not used. `nodes` are the network's nodes on the centre
    line, in order from `start`, once those are known.
    """

    names: tuple[str, str]
    start: XY
    end: XY
    width_m: float = 45.0
    displaced_m: tuple[float, float] = (0.0, 0.0)
    nodes: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return "/".join(filter(None, self.names))

    @property
    def length_m(self) -> float:
        return math.dist(self.start, self.end)

    def place_m(self, point: XY) -> XY:
        """How far a point lies along the strip, and how far to the left of its centre line."""
        return along_and_across_m(point, self.start, self.end)

    def point(self, along_m: float) -> XY:
        return between(self.start, self.end, along_m / self.length_m)


@dataclass
class Parking:
    """A stand as its file gives it. `node` is set once it is part of the network."""

    name: str
    xy: XY
    heading_deg: float | None = None  # of the parked aircraft, anticlockwise from east
    max_wingspan_m: float = math.inf
    node: str = ""


@dataclass
class Draft:
    """Nodes and straight links, which become an `Airport` once repaired.

    With `keep_ids`, other data refers to the file's nodes, so none is merged away needlessly. A
    link's length is zero unless the file states it.
    """

    name: str
    origin: LatLon | None = None
    keep_ids: bool = False
    nodes: dict[str, XY] = field(default_factory=dict)
    links: dict[str, Link] = field(default_factory=dict)
    strips: list[Strip] = field(default_factory=list)
    parkings: list[Parking] = field(default_factory=list)
    holding_points: set[str] = field(default_factory=set)
    buildings: list[list[XY]] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    dropped_stands: int = 0
    merged: dict[str, str] = field(default_factory=dict)
    _touching: dict[str, list[str]] = field(default_factory=dict)
    _count: int = 0

    def note(self, topic: str, text: str, at: XY | None = None) -> None:
        self.notes.append(Note(topic, text, at))

    def add_node(self, xy: XY, name: str = "") -> str:
        name = name or self._new_id("n")
        self.nodes[name] = round(xy[0], 2), round(xy[1], 2)
        self._touching.setdefault(name, [])
        return name

    def add_link(self, link: Link) -> Link:
        if not link.id or link.id in self.links:
            link = replace(link, id=self._new_id("l"))
        self.links[link.id] = link
        for node in dict.fromkeys((link.start, link.end)):
            self._touching[node].append(link.id)
        return link

    def connect(self, start: str, end: str, kind: LinkKind = "taxiway", name: str = "") -> Link:
        return self.add_link(Link("", start, end, 0.0, kind, name))

    def remove_link(self, link: Link) -> None:
        del self.links[link.id]
        for node in {link.start, link.end}:
            self._touching[node].remove(link.id)

    def remove_node(self, node: str) -> None:
        for link in self.links_at(node):
            self.remove_link(link)
        del self.nodes[node], self._touching[node]
        self.holding_points.discard(node)

    def set_kind(self, link: Link, kind: LinkKind) -> None:
        self.links[link.id] = replace(link, kind=kind)

    def graph(self) -> "nx.MultiGraph[str]":
        """The network without its one-way rules. Each edge's key is its link's id."""
        graph: nx.MultiGraph[str] = nx.MultiGraph()
        graph.add_nodes_from(self.nodes)
        for link in self.links.values():
            graph.add_edge(link.start, link.end, link.id, weight=self.span_m(link))
        return graph

    def links_at(self, node: str) -> list[Link]:
        return [self.links[link] for link in self._touching[node]]

    def degree(self, node: str) -> int:
        return len(self._touching[node])

    def neighbours(self, node: str) -> Iterator[str]:
        return (other_end(link, node) for link in self.links_at(node))

    def line(self, link: Link) -> tuple[XY, ...]:
        return self.nodes[link.start], *link.shape, self.nodes[link.end]

    def span_m(self, link: Link) -> float:
        return line_length_m(self.line(link))

    def heading_deg(self, link: Link, node: str) -> float:
        """The heading on leaving a node by a link."""
        line = self.line(link)
        return heading_deg(*line[:2]) if link.start == node else heading_deg(line[-1], line[-2])

    def split(self, link: Link, xy: XY) -> str:
        """Put a new node into a link."""
        node = self.add_node(xy)
        first_m, second_m = (math.dist(xy, self.nodes[end]) for end in (link.start, link.end))
        stated_m = link.length_m * first_m / max(first_m + second_m, 1e-9)
        self.remove_link(link)
        self.add_link(replace(link, end=node, length_m=stated_m))
        self.add_link(replace(link, id="", start=node, length_m=link.length_m - stated_m))
        return node

    def merge(self, node: str, into: str) -> None:
        """Move a node's links and roles to another node."""
        for link in self.links_at(node):
            self.remove_link(link)
            start, end = (into if end == node else end for end in (link.start, link.end))
            if start != end:
                self.add_link(replace(link, start=start, end=end))
        if node in self.holding_points:
            self.holding_points.add(into)
        self.merged[node] = into
        self.remove_node(node)

    def current(self, node: str) -> str:
        """The node that took the place of this one, or itself."""
        while node in self.merged:
            node = self.merged[node]
        return node

    def _new_id(self, prefix: str) -> str:
        while True:
            self._count += 1
            name = f"{prefix}{self._count}"
            if name not in self.nodes and name not in self.links and name not in self.merged:
                return name


def other_end(link: Link, node: str) -> str:
    return link.end if link.start == node else link.start
