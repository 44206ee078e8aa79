"""Apron sectors, standard taxi routes and sets of them.

A standard route is like a bus line: it is published once, and serves everyone who travels between
the same two areas. One end is a runway exit or entry. The other is a gateway of a sector, which is
a group of neighbouring stands. `joins` finds the rest of the way to each stand.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

from scenarios.model.playbook import Playbook

if TYPE_CHECKING:
    import pandas as pd

ROUTE_COLUMNS = (
    "route",
    "kind",
    "runway",
    "runway_point",
    "sector",
    "share",
    "length_m",
    "taxiways",
    "nodes",
)


@dataclass(frozen=True)
class Sector:
    """A group of stands that share their standard routes.

    Attributes
    ----------
    name : str
        Its name, unique within a route set.
    stands : tuple of str
        The names of its stands.
    gateways : tuple of str
        The nodes where its routes may begin or end.
    """

    name: str
    stands: tuple[str, ...]
    gateways: tuple[str, ...] = ()


class ODPair(NamedTuple):
    """An origin-destination pair: a place on a runway, and a sector.

    Attributes
    ----------
    kind : {"arrival", "departure"}
        An arrival goes from the runway to the sector, and a departure the other way.
    runway : str
        The runway's name.
    point : str
        The node of the runway's exit or entry.
    sector : str
        The sector's name.
    """

    kind: Literal["arrival", "departure"]
    runway: str
    point: str
    sector: str


@dataclass(frozen=True)
class Route:
    """A standard taxi route between a runway point and a gateway, in the direction of travel.

    Attributes
    ----------
    name : str
        Its designator.
    pair : ODPair
        The origin and destination that it serves.
    nodes, links : tuple of str
        The ids of the nodes and links that it passes, in order.
    length_m : float
        Its length.
    taxiways : tuple of str
        The names of the taxiways that it takes, in order.
    share : float
        The part of that origin and destination's flights that took it in planning, from 0 to 1.
    margin_s : float or None
        As an alternative, it is given only when it is foreseen to save this much delay. If None,
        the simulated controller works the margin out.
    confidence : float or None
        If a replay inferred it from taxi times, the chance that it is the route in use, from 0 to
        1. Any other route has None.
    """

    name: str
    pair: ODPair
    nodes: tuple[str, ...]
    links: tuple[str, ...]
    length_m: float
    taxiways: tuple[str, ...] = ()
    share: float = 1.0
    margin_s: float | None = None
    confidence: float | None = None


@dataclass(frozen=True)
class RouteSet:
    """Published routes, with their sectors. A study plans one, and `airside.read_routes` reads one.

    Attributes
    ----------
    sectors : tuple of Sector
        The groups of stands that the routes serve.
    routes : tuple of Route
        Every route. Of those for one origin and destination, the first is the first choice.
    playbook : Playbook or None
        Rules for choosing among the routes. With one, the simulated controller follows them and
        weighs nothing itself.

    Examples
    --------
    >>> with open("routes.csv", "w") as file:
    ...     print("designator,from,to,taxiways", file=file)
    ...     print("OUT1,Stand C13,RWY 09L,TC KC B K1", file=file)
    >>> routes = airside.read_routes("routes.csv", airside.load("hub"))
    >>> route = routes.routes[0]
    >>> route.name, route.pair.kind
    ('OUT1', 'departure')
    >>> routes.by_pair[route.pair] == (route,)
    True
    >>> routes.max_routes_per_od
    1
    >>> routes.sector_of["C13"] == route.pair.sector
    True
    >>> routes.rows()[0]["route"]
    'OUT1'
    >>> list(routes.to_frame().columns[:5])
    ['route', 'kind', 'runway', 'runway_point', 'sector']
    """

    sectors: tuple[Sector, ...]
    routes: tuple[Route, ...]
    playbook: Playbook | None = None

    @cached_property
    def by_pair(self) -> dict[ODPair, tuple[Route, ...]]:
        """The routes for each origin-destination pair.

        Returns
        -------
        dict of ODPair to tuple of Route
            The first choice comes first.
        """
        grouped: dict[ODPair, tuple[Route, ...]] = {}
        for route in self.routes:
            grouped[route.pair] = (*grouped.get(route.pair, ()), route)
        return grouped

    @cached_property
    def sector_of(self) -> dict[str, str]:
        """The sector that each stand is in.

        Returns
        -------
        dict of str to str
            The sector's name, by the stand's name.
        """
        return {stand: sector.name for sector in self.sectors for stand in sector.stands}

    @property
    def max_routes_per_od(self) -> int:
        """The most routes that any one origin-destination pair has.

        Returns
        -------
        int
            It is 0 for a set with no routes.
        """
        return max(map(len, self.by_pair.values()), default=0)

    def to_frame(self) -> pd.DataFrame:
        """Return the routes as a table.

        Returns
        -------
        pandas.DataFrame
            One row for each route, with the columns `route`, `kind`, `runway`, `runway_point`,
            `sector`, `share`, `length_m`, `taxiways` and `nodes`.
        """
        import pandas as pd  # slow to import, and only a notebook needs it

        return pd.DataFrame(self.rows(), columns=list(ROUTE_COLUMNS))

    def _repr_html_(self) -> str:
        table = self.to_frame().drop(columns="nodes")
        return table.to_html(index=False, max_rows=60, float_format="{:,.2f}".format)

    def rows(self) -> list[dict[str, object]]:
        """Return the rows of `to_frame`, without needing pandas.

        Returns
        -------
        list of dict
            One for each route, by column name. Taxiways and nodes are joined by spaces.
        """
        rows: list[dict[str, object]] = []
        for route in self.routes:
            taxiways = " ".join(route.taxiways)
            nodes = " ".join(route.nodes)
            cells = (route.name, *route.pair, route.share, route.length_m, taxiways, nodes)
            rows.append(dict(zip(ROUTE_COLUMNS, cells, strict=True)))
        return rows
