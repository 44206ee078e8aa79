"""`routes.json`: a route set, as Airside writes it or as a person has edited it.

A route is given there by its nodes. On reading, each step is checked against the airport.
"""

import heapq
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, replace
from itertools import pairwise
from pathlib import Path as File
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from scenarios.errors import InputError, did_you_mean
from scenarios.files.json_files import read_stored, stored_json
from scenarios.model.airport import Airport
from scenarios.model.former import nodes_today, sectors_today
from scenarios.model.joins import join_to_stand, route_along
from scenarios.model.network import Network, Path
from scenarios.model.routes import ODPair, Route, RouteSet, Sector

# Nodes may be left out of a list, but not so many that the way between two is a detour.
MAX_GAP_RATIO = 1.5  # times the straight line; assumed


class _Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)


class _Sector(_Entry):
    name: str
    stands: tuple[str, ...] = Field(min_length=1)
    gateways: tuple[str, ...] = ()


class _Route(_Entry):
    name: str
    kind: Literal["arrival", "departure"]
    runway: str
    sector: str
    nodes: tuple[str, ...] = Field(min_length=2)
    links: tuple[str, ...] = ()
    share: float = Field(default=1.0, ge=0, le=1)
    margin_s: float | None = Field(default=None, allow_inf_nan=False)
    inferred: bool = False
    confidence: float = Field(default=0.0, ge=0, le=1)  # counts only if it is inferred
    length_m: float = 0.0  # these two are for the reader, and are worked out anew
    taxiways: tuple[str, ...] = ()

    @field_validator("kind", mode="before")
    @classmethod
    def _in_any_case(cls, kind: object) -> object:
        return kind.strip().lower() if isinstance(kind, str) else kind


class _File(_Entry):
    sectors: tuple[_Sector, ...]
    routes: tuple[_Route, ...]


def routes_json(routes: RouteSet) -> str:
    """Return the text of a `routes.json` for these routes."""
    entries = [
        {
            "name": route.name,
            "kind": route.pair.kind,
            "runway": route.pair.runway,
            "sector": route.pair.sector,
            "share": route.share,
            "margin_s": route.margin_s,
            **_marks_of_inference(route),
            "length_m": route.length_m,
            "taxiways": route.taxiways,
            "nodes": route.nodes,
            "links": route.links,
        }
        for route in routes.routes
    ]
    return stored_json(
        {"sectors": [asdict(sector) for sector in routes.sectors], "routes": entries}
    )


def _marks_of_inference(route: Route) -> dict[str, object]:
    return {} if route.confidence is None else {"inferred": True, "confidence": route.confidence}


def read_routes(path: File, network: Network, former: Airport | None = None) -> RouteSet:
    """Read a route set, and check every step of it against the airport.

    `former` is the airport as the first release imported it, which the file may have been made for.
    """
    content = read_stored(path, _File)
    listed = tuple(Sector(each.name, each.stands, each.gateways) for each in content.sectors)
    if former:
        listed = sectors_today(listed, former, network.airport)
    sectors = {sector.name: sector for sector in listed}
    for what, names in (
        ("sector", [sector.name for sector in content.sectors]),
        ("stand", [stand for sector in content.sectors for stand in sector.stands]),
        ("route", [route.name for route in content.routes]),
    ):
        twice = [name for name, count in Counter(names).items() if count > 1]
        if twice:
            raise InputError(f'{path}: {what} "{twice[0]}" is listed twice.')
    known = network.airport.stand
    for sector in sectors.values():
        unknown = [stand for stand in sector.stands if stand not in known]
        if unknown:
            hint = did_you_mean(unknown[0], known)
            raise InputError(f'{path}, sector "{sector.name}": no stand "{unknown[0]}".{hint}')
    routes = []
    for entry in content.routes:
        if former:
            nodes = nodes_today(entry.nodes, entry.links, former, network.airport)
            entry = entry.model_copy(update={"nodes": nodes})
        try:
            routes.append(_checked(entry, sectors, network))
        except InputError as error:
            raise InputError(f'{path}, route "{entry.name}": {error}') from None
    return RouteSet(tuple(sectors.values()), tuple(routes))


def trace(network: Network, nodes: Sequence[str], links: Sequence[str] = ()) -> Path:
    """Return the legal path through these nodes, of which those passed on the way may be left out.

    `links` settles the choice between parallel links. Raise InputError at an illegal step.
    """
    places = network.airport.node
    for node in nodes:
        if node not in places:
            raise InputError(f'no node "{node}".{did_you_mean(node, places)}')
    reached: list[tuple[float, Path]] = [(0.0, ())]
    for start, end in pairwise(nodes):
        further = _carried_on(network, reached, start, end, frozenset(links))
        if not further:
            turn_only = _carried_on(network, [(0.0, ())], start, end, frozenset())
            why = f"the turn at {start} is not allowed" if turn_only else "no link runs that way"
            raise InputError(f"cannot go from node {start} to node {end}: {why}.")
        reached = further
    return min(reached)[1]


def _carried_on(
    network: Network, reached: list[tuple[float, Path]], start: str, end: str, links: frozenset[str]
) -> list[tuple[float, Path]]:
    """Return the paths so far carried on to `end`: the shortest by each last arc, with its length.

    This is no search for the cheapest path. A single link between the two nodes wins over any
    shorter way round, a link that the file names wins over its twin, and the search gives up as
    soon as it is a detour.
    """
    nodes = network.airport.node
    limit_m = MAX_GAP_RATIO * math.dist(nodes[start].xy, nodes[end].xy)
    heap = sorted((total_m, 0.0, path) for total_m, path in reached)
    seen: set[int] = set()
    direct: list[tuple[float, Path]] = []
    indirect: list[tuple[float, Path]] = []
    while heap:
        total_m, gap_m, path = heapq.heappop(heap)
        arcs = network.onward(path[-1]) if path else network.leaving.get(start, [])
        named = [arc for arc in arcs if network.link(arc).id in links and network.head(arc) == end]
        for arc in named or arcs:
            if arc in seen:
                continue
            seen.add(arc)
            length_m = network.link(arc).length_m
            if network.head(arc) == end and gap_m == 0:
                direct.append((total_m + length_m, (*path, arc)))
            elif gap_m + length_m > limit_m:
                continue
            elif network.head(arc) == end:
                indirect.append((total_m + length_m, (*path, arc)))
            else:
                heapq.heappush(heap, (total_m + length_m, gap_m + length_m, (*path, arc)))
    return direct or indirect


def _checked(entry: _Route, sectors: dict[str, Sector], network: Network) -> Route:
    """Return the route of an entry. Raise InputError if an aircraft could not follow it."""
    runways = network.airport.runway
    if entry.runway not in runways:
        raise InputError(f'no runway "{entry.runway}".{did_you_mean(entry.runway, runways)}')
    if entry.sector not in sectors:
        raise InputError(f'no sector "{entry.sector}".{did_you_mean(entry.sector, sectors)}')
    path = trace(network, entry.nodes, entry.links)
    runway = runways[entry.runway]
    outbound = entry.kind == "departure"
    point = entry.nodes[-1 if outbound else 0]
    points = runway.entries if outbound else runway.exits
    if point not in points and not runway.protects(network.airport.node[point].xy):
        must = "end at an entry" if outbound else "begin at an exit"
        raise InputError(f"it must {must} of runway {runway.name}: {', '.join(points)}.")
    if not outbound and path[0] not in network.exit_arcs(runway.name, point):
        raise InputError(f"the turn off runway {runway.name} at {point} is too sharp.")
    stands = sectors[entry.sector].stands
    if not any(join_to_stand(network, path, stand, 0.0, outbound=outbound) for stand in stands):
        raise InputError(f'no stand of sector "{entry.sector}" can be joined to it.')
    pair = ODPair(entry.kind, runway.name, point, entry.sector)
    route = route_along(network, entry.name, pair, path, entry.share)
    confidence = entry.confidence if entry.inferred else None
    return replace(route, margin_s=entry.margin_s, confidence=confidence)
