"""The legal ways through an airport, and how long each takes an aircraft that meets nobody.

An arc is a link in one direction, as a lane is one direction of a road. Link i gives arc 2i, which
runs from its start, and arc 2i + 1, which runs from its end. So `arc // 2` is an arc's link, and
`arc ^ 1` is the opposite arc. An arc runs from its tail node to its head node.

A path is a tuple of arcs. Searches go from arc to arc, not from node to node, so that turn limits
and parallel links need no special case.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import copy
from functools import lru_cache, wraps
from itertools import pairwise, product
from typing import Any, TypeVar, TypeVarTuple

import numpy as np
from numpy.typing import NDArray

from scenarios.model.airport import Airport, Link
from scenarios.model.apron_lanes import ApronLanes
from scenarios.model.geometry import XY, along_and_across_m, between, headings_deg, turn_deg
from scenarios.model.search import Tree, Turn, TurnGraph
from scenarios.settings.root import TaxiSettings

Path = tuple[int, ...]
Floats = NDArray[np.float64]
Key = TypeVarTuple("Key")
T = TypeVar("T")

MAX_REMEMBERED = 200_000  # answers kept with one network: about 60 MB
TURN_SLACK_DEG = 0.5  # a turn may pass the limit by this much, since coordinates are rounded
CLOSED_SPAN_M = -1.0  # the wingspan limit of a closed link, which no aircraft fits

# Searches count these links many times over, so that no path takes one as a short cut; assumed.
RELUCTANCE = {"runway": 30.0, "stand": 4.0}
# A flight's search counts the lanes of other stands' aprons this many times over; assumed.
FOREIGN_APRON_RELUCTANCE = 3.0

# A departure goes so much further round to spare itself a sharper turn to line up. Both assumed.
MAX_LINE_UP_DEG = 100.0
SHARP_LINE_UP_S = 180.0
OWN_CROSSING_S = 150.0  # and so much, to spare itself a crossing of its own runway; assumed
STRIP_SAMPLE_M = 25.0  # between the places at which a link is tested for lying on a strip
ON_CENTRE_LINE_M = 1.0  # a node this near a runway's centre line is on neither side


class Network:
    """An airport as a graph of arcs, under one set of taxi rules.

    Attributes
    ----------
    airport, taxi
        The layout and the taxi settings that it was built from.
    size
        The number of arcs, which is twice the number of links.
    leaving, entering
        For each node, the arcs that may be taken from it, and to it.
    link_index
        The index of each link, by id.
    length_m, arc_s, max_wingspan_m, reluctance
        For each arc: its length, the time to taxi it, its wingspan limit, and how many times over
        a search counts it.
    aprons
        Its apron lanes, grouped into aprons.
    turn_s
        Each legal turn from one arc onto another, with the time lost in making it.
    turns
        The same turns, as a graph to search.
    whole
        The network with nothing closed, which may be this one.
    answers
        What `remembered` functions have worked out for this network.
    """

    def __init__(self, airport: Airport, taxi: TaxiSettings) -> None:
        self.airport = airport
        self.taxi = taxi
        self.size = 2 * len(airport.links)
        self.link_index = {link.id: index for index, link in enumerate(airport.links)}
        arcs = range(self.size)

        self._tails = [node for link in airport.links for node in (link.start, link.end)]
        self.leaving: dict[str, list[int]] = defaultdict(list)
        self.entering: dict[str, list[int]] = defaultdict(list)
        for arc in filter(self._may_be_taken, arcs):
            self.leaving[self.tail(arc)].append(arc)
            self.entering[self.head(arc)].append(arc)

        self._headings = [headings_deg(self.line(arc)) for arc in arcs]
        self.length_m = np.array([self.link(arc).length_m for arc in arcs])
        self.arc_s = np.array([self._arc_s(arc) for arc in arcs])
        self.max_wingspan_m = np.array([self.link(arc).max_wingspan_m for arc in arcs])
        self.reluctance = np.array([RELUCTANCE.get(self.link(arc).kind, 1.0) for arc in arcs])
        self.aprons = ApronLanes(airport)
        self._limits_m = sorted({*self.max_wingspan_m.tolist(), math.inf})

        self.turn_s = {
            (before, after): self.bend_s(after, self.turn_deg(before, after))
            for before, after in self._legal_turns()
        }
        self.turns = TurnGraph(self.size, self.turn_s)

        self.whole = self
        self.answers: dict[tuple[object, ...], Any] = {}
        self._trees: dict[tuple[str, float, bool, str], Tree] = {}
        self._strip_entries: dict[str, dict[int, int]] = defaultdict(dict)
        self._line_up_costs_s: dict[tuple[str, str], dict[int, float]] = {}
        self._by_closed_links: dict[frozenset[int], Network] = {frozenset(): self}

    def without(self, links: frozenset[int]) -> "Network":
        """Return the whole network with these links closed. Arcs keep their numbers."""
        if links not in self._by_closed_links:
            part = copy(self.whole)
            part.max_wingspan_m = part.max_wingspan_m.copy()
            by_link = part.max_wingspan_m.reshape(-1, 2)  # a view, with both arcs in one row
            by_link[sorted(links)] = CLOSED_SPAN_M
            part.answers = {}
            part._trees = {}
            self._by_closed_links[links] = part
        return self._by_closed_links[links]

    def link(self, arc: int) -> Link:
        """Return the link that an arc lies on."""
        return self.airport.links[arc // 2]

    def tail(self, arc: int) -> str:
        """Return the node where an arc begins."""
        return self._tails[arc]

    def head(self, arc: int) -> str:
        """Return the node where an arc ends."""
        return self._tails[arc ^ 1]

    def line(self, arc: int) -> tuple[XY, ...]:
        """Return an arc's centre line, from its tail to its head."""
        line = self.airport.line(self.link(arc))
        return line[::-1] if arc % 2 else line

    def nodes(self, path: Path) -> tuple[str, ...]:
        """Return the nodes that a path passes, with both of its ends."""
        return (self.tail(path[0]), *map(self.head, path))

    def speed_mps(self, arc: int) -> float:
        """Return the speed on the straight parts of an arc."""
        link = self.link(arc)
        on_apron = link.kind in ("apron", "stand")
        usual_mps = self.taxi.apron_mps if on_apron else self.taxi.straight_mps
        return min(usual_mps, link.max_speed_mps)

    def turn_deg(self, before: int, after: int) -> float:
        """Return the change of heading from one arc onto the next, from 0 to 180."""
        first = self._headings[before]
        second = self._headings[after]
        return turn_deg(first[-1], second[0]) if first and second else 0.0

    def exit_deg(self, runway: str, arc: int) -> float:
        """Return the turn from a landing roll onto an arc."""
        headings = self._headings[arc]
        return turn_deg(self.airport.runway[runway].heading_deg, headings[0]) if headings else 0.0

    def bend_s(self, arc: int, angle_deg: float) -> float:
        """Return the time lost by taking a bend at turn speed.

        It is proportional to the angle, so a curve costs the same however finely it is drawn.
        """
        lost_s_per_m = max(0.0, 1 / self.taxi.turn_mps - 1 / self.speed_mps(arc))
        return math.radians(angle_deg) * self.taxi.turn_radius_m * lost_s_per_m

    def time_s(self, path: Path) -> float:
        """Return the time to taxi a path, with its turns."""
        turns_s = sum(self.turn_s.get(turn, 0.0) for turn in pairwise(path))
        return float(self.arc_s[list(path)].sum()) + turns_s

    def onward(self, arc: int) -> list[int]:
        """Return the arcs that may be taken after this one."""
        leaving = self.leaving.get(self.head(arc), ())
        return [after for after in leaving if (arc, after) in self.turn_s]

    def exit_arcs(self, runway: str, node: str) -> list[int]:
        """Return the arcs that leave a runway at a node. Turning round to backtrack counts."""
        return [
            arc
            for arc in self.leaving.get(node, ())
            if self.link(arc).kind == "runway" or self._is_gentle_enough(self.exit_deg(runway, arc))
        ]

    def across_m(self, runway: str, node: str) -> float:
        """Return how far a node lies to the left of a runway's centre line."""
        strip = self.airport.runway[runway]
        return along_and_across_m(self.airport.node[node].xy, strip.start, strip.end)[1]

    def is_sharp_line_up(self, runway: str, arc: int) -> bool:
        """Return whether a departure that comes by this arc must turn back to face its take-off."""
        return bool(self._headings[arc]) and 180 - self.exit_deg(runway, arc ^ 1) > MAX_LINE_UP_DEG

    def line_up_costs_s(self, runway: str, node: str) -> Mapping[int, float]:
        """Return the arcs into a node, each with what a search adds for ending on it.

        An entry often has a fillet for each direction of take-off. The wrong one costs extra, if
        a better one comes from the same side of the runway. Turning round after a backtrack costs
        nothing. Nor does any arc into a node that is not on the runway, or if `runway` is empty.
        """
        if (runway, node) not in self._line_up_costs_s:
            costs_s = dict.fromkeys(self.entering.get(node, ()), 0.0)
            if runway and self.airport.runway[runway].protects(self.airport.node[node].xy):
                costs_s |= dict.fromkeys(self._wrong_fillets(runway, node), SHARP_LINE_UP_S)
            self._line_up_costs_s[runway, node] = costs_s
        return self._line_up_costs_s[runway, node]

    def last_arcs(self, weights: Floats, node: str, runway: str = "") -> dict[int, float]:
        """Return the roots of a search back from a node. A departure lines up there on `runway`."""
        costs_s = self.line_up_costs_s(runway, node)
        return {arc: weights[arc] + cost_s for arc, cost_s in costs_s.items()}

    def weights(self, wingspan_m: float, *, by_length: bool = False) -> Floats:
        """Return what a search pays for each arc: infinity if it is closed or too narrow."""
        costs = (self.length_m if by_length else self.arc_s) * self.reluctance
        return np.where(self.max_wingspan_m >= wingspan_m, costs, math.inf)

    def apron_reluctance(self, nodes: Iterable[str]) -> Floats:
        """Return a further factor on each arc's weight, for trips from or to these nodes.

        It keeps them off the aprons that are not their own, unless the way round is much longer.
        """
        by_link = np.ones(len(self.airport.links))
        by_link[list(self.aprons.foreign_to(nodes))] = FOREIGN_APRON_RELUCTANCE
        return by_link.repeat(2)

    def beyond_s(self, stand: str, wingspan_m: float, *, outbound: bool) -> Floats:
        """Return, for each arc, what a search pays between it and a stand, without the arc."""
        factors = self.reluctance * self.apron_reluctance([self.airport.stand[stand].node])
        own_s: Floats = self.arc_s * factors
        return self.tree(stand, wingspan_m, outbound=outbound).cost - own_s

    def wingspan_class_m(self, wingspan_m: float) -> float:
        """Return the next wingspan limit of any link. All spans up to it fit the same links."""
        return self._limits_m[bisect_left(self._limits_m, wingspan_m)]

    def tree(self, stand: str, wingspan_m: float, *, outbound: bool) -> Tree:
        """Return the quickest paths out of a stand to every arc, or from every arc into it.

        They keep to the taxiways and the stand's own apron, where that is reasonable.
        """
        return self.tree_at(self.airport.stand[stand].node, wingspan_m, outbound=outbound)

    def tree_at(self, node: str, wingspan_m: float, *, outbound: bool, runway: str = "") -> Tree:
        """Return the same as `tree`, for any node. Paths into it line up on `runway`, if given."""
        key = node, self.wingspan_class_m(wingspan_m), outbound, runway
        if key not in self._trees:
            self._trees[key] = self._search(*key)
        return self._trees[key]

    def way_out(
        self, stand: str, entry: str, wingspan_m: float = 0.0, runway: str = ""
    ) -> Path | None:
        """Return the quickest legal path from a stand to an entry of `runway`, or to any node.

        Where the entry is reached from both sides, it prefers that which needs no crossing.
        """
        tree = self.tree(stand, wingspan_m, outbound=True)
        costs_s = self.line_up_costs_s(runway, entry)
        paths = [tree.to_root(arc)[::-1] for arc in costs_s if tree.cost[arc] < math.inf]

        def cost_s(path: Path) -> float:
            last = path[-1]
            return tree.cost.item(last) + costs_s[last] + self.own_crossings_s(runway, path)

        return min(paths, key=cost_s, default=None)

    def own_crossings_s(self, runway: str, path: Path) -> float:
        """Return what a search adds for a departure's crossings of the runway that it is bound for.

        Coming onto it to line up is no crossing. With `runway` empty, nothing is added.
        """
        return OWN_CROSSING_S * max(0, self.returns_to_strip(runway, path) - 1) if runway else 0.0

    def way_in(self, runway: str, node: str, stand: str, wingspan_m: float = 0.0) -> Path | None:
        """Return the quickest legal path from a runway exit to a stand.

        Where the exit leads off both sides, it takes that from which it need not cross back,
        unless `taxi.exit` says that either will do.
        """
        tree = self.tree(stand, wingspan_m, outbound=False)
        arcs = self.exit_arcs(runway, node)
        if len(arcs) < 2 or self.taxi.exit == "first":
            return tree.branch(arcs)
        paths = [tree.to_root(arc) for arc in arcs if tree.cost[arc] < math.inf]

        def rank(path: Path) -> tuple[bool, int, float]:
            backtracks = self.link(path[0]).kind == "runway"
            return backtracks, self.returns_to_strip(runway, path), tree.cost[path[0]]

        return min(paths, key=rank, default=None)

    def returns_to_strip(self, runway: str, path: Path) -> int:
        """Return how often a path comes onto a runway's strip from outside it."""
        counts = self._strip_entries[runway]
        for arc in set(path).difference(counts):
            counts[arc] = self._count_strip_entries(runway, arc)
        return sum(map(counts.__getitem__, path))

    def _count_strip_entries(self, runway: str, arc: int) -> int:
        line = self.line(arc)
        places = [line[0]]
        for start, end in pairwise(line):
            count = math.ceil(math.dist(start, end) / STRIP_SAMPLE_M)
            places += [between(start, end, (i + 1) / count) for i in range(count)]
        on_strip = map(self.airport.runway[runway].protects, places)
        return sum(is_on and not was_on for was_on, is_on in pairwise(on_strip))

    def _search(self, node: str, wingspan_m: float, outbound: bool, runway: str) -> Tree:
        weights = self.weights(wingspan_m) * self.apron_reluctance([node])
        if outbound:
            roots = {arc: weights[arc] for arc in self.leaving.get(node, ())}
        else:
            roots = self.last_arcs(weights, node, runway)
        return self.turns.tree(weights, roots, backwards=not outbound)

    def _wrong_fillets(self, runway: str, node: str) -> Iterator[int]:
        """Yield the arcs into an entry that end in a sharp turn, where one beside them does not."""
        sides_m = {
            arc: self.across_m(runway, self.tail(arc))
            for arc in self.entering.get(node, ())
            if self.link(arc).kind != "runway"
        }
        gentle = [arc for arc in sides_m if not self.is_sharp_line_up(runway, arc)]
        for arc in sides_m:
            for other in gentle if arc not in gentle else ():
                left_m = max(sides_m[arc], sides_m[other])
                right_m = -min(sides_m[arc], sides_m[other])
                if min(left_m, right_m) < ON_CENTRE_LINE_M:
                    yield arc

    def _may_be_taken(self, arc: int) -> bool:
        link = self.link(arc)
        if link.start == link.end:
            return False
        return link.two_way or link.kind == "stand" or arc % 2 == 0

    def _arc_s(self, arc: int) -> float:
        bends_deg = sum(turn_deg(a, b) for a, b in pairwise(self._headings[arc]))
        return self.link(arc).length_m / self.speed_mps(arc) + self.bend_s(arc, bends_deg)

    def _is_gentle_enough(self, angle_deg: float) -> bool:
        return angle_deg <= self.taxi.max_turn_deg + TURN_SLACK_DEG

    def _legal_turns(self) -> Iterator[Turn]:
        banned = set(self.airport.banned_turns)
        for node, arriving in self.entering.items():
            for before, after in product(arriving, self.leaving.get(node, ())):
                is_reversal = after == before ^ 1
                if is_reversal or (self.tail(before), node, self.head(after)) in banned:
                    continue
                # A lead-in is drawn straight, but is turned into and pushed out of either way.
                at_stand = "stand" in (self.link(before).kind, self.link(after).kind)
                if at_stand or self._is_gentle_enough(self.turn_deg(before, after)):
                    yield before, after


def remembered(function: Callable[[Network, *Key], T]) -> Callable[[Network, *Key], T]:
    """Cache a function's answers on the network that they are about, so that they go with it."""

    @wraps(function)
    def cached(network: Network, *arguments: *Key) -> T:
        try:
            answer: T = network.answers[function, arguments]
        except KeyError:
            if len(network.answers) >= MAX_REMEMBERED:
                network.answers.clear()
            answer = function(network, *arguments)
            network.answers[function, arguments] = answer
        return answer

    return cached


@lru_cache(maxsize=4)
def network_of(airport: Airport, taxi: TaxiSettings) -> Network:
    """Return the airport's network, built once."""
    return Network(airport, taxi)
