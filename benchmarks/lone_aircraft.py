"""Lone aircraft against the 20th percentile of observed taxi times, for each stand and runway.

That percentile is the usual stand-in for the unimpeded time. The aircraft is an A320, on its
quickest path.
"""

import csv
import gzip
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from scenarios.load import load
from scenarios.model.airport import Airport
from scenarios.model.flights import Flight, Kind
from scenarios.model.names import Names
from scenarios.model.network import Floats, network_of
from scenarios.model.trips import quickest_path, unimpeded_s
from scenarios.settings.overrides import Layer
from scenarios.settings.root import Settings
from scenarios.source import open_source

EUROCONTROL = {
    "Heathrow": ("EGLL", "xplane/xp12-15-airports.dat.gz"),
    "Schiphol": ("EHAM", "osm/EHAM.json.gz"),
    "Zurich": ("LSZH", "osm/LSZH.json.gz"),
}
# These have a table of flights, and not percentiles. Each has its layout and its settings.
LISTED: dict[str, tuple[str, dict[str, object]]] = {
    "Changi": ("changi/layout.graphml.gz", {}),
    "Beijing": (
        "beijing/layout.json.gz",
        {
            "flights.columns.date": "mission_full_date",
            "flights.columns.landing": "a_arr_time",
            "flights.columns.in_block": "oi_time",
            "flights.columns.off_block": "pb_time",
            "flights.columns.take_off": "a_dep_time",
        },
    ),
}
KINDS: dict[str, Kind] = {"ARR": "arrival", "DEP": "departure"}
MIN_FLIGHTS = 50  # for one stand and runway, in a year
MIN_LISTED_FLIGHTS = 20  # the same, in three weeks
PERCENTILE = 20


class Row(NamedTuple):
    """The flights of one kind between one stand and one runway."""

    kind: Kind
    stand: str
    runway: str
    flights: int
    percentile_s: float


class Hub(NamedTuple):
    name: str
    airport: Airport
    rows: list[Row]


class Comparison(NamedTuple):
    """For each row that the layout has a path for: its flights, its observed time, and ours.

    `share` is the part of all the rows' flights that they hold.
    """

    flights: Floats
    observed_s: Floats
    lone_s: Floats
    share: float

    @property
    def error_s(self) -> float:
        """The mean absolute error, weighted by flights."""
        return float(np.average(np.abs(self.lone_s - self.observed_s), weights=self.flights))

    @property
    def bias_s(self) -> float:
        return float(np.average(self.lone_s - self.observed_s, weights=self.flights))


def eurocontrol_hubs(data: Path) -> Iterator[Hub]:
    """Yield the hubs for which EUROCONTROL gives the percentiles of 2023."""
    rows = defaultdict(list)
    with gzip.open(data / "eurocontrol/taxi-times-2023.csv.gz", "rt", encoding="utf-8") as file:
        for cells in csv.DictReader(file):
            flights = int(cells["SMPL"])
            if flights >= MIN_FLIGHTS:
                percentile_s = 60 * float(cells["REF_P20"])
                row = Row(KINDS[cells["PHASE"]], cells["STND"], cells["RWY"], flights, percentile_s)
                rows[cells["ICAO"]].append(row)
    for name, (code, layout) in EUROCONTROL.items():
        yield Hub(name, open_source(data / layout, code, Layer({})).airport, rows[code])


def listed_hubs(data: Path) -> Iterator[Hub]:
    """Yield the hubs whose percentiles are worked out from their flights."""
    for name, (file, settings) in LISTED.items():
        layout = data / file
        tables = [layout.with_name(f"{kind}s.csv.gz") for kind in KINDS.values()]
        scenario = load(layout, flights=tables, settings=settings)
        yield Hub(name, scenario.airport, list(_percentile_rows(scenario.flights)))


def _percentile_rows(flights: Iterable[Flight]) -> Iterator[Row]:
    taxi_s = defaultdict(list)
    for flight in flights:
        if flight.end_s is not None:
            taxi_s[flight.kind, flight.stand, flight.runway].append(flight.end_s - flight.time_s)
    for key, times_s in taxi_s.items():
        if len(times_s) >= MIN_LISTED_FLIGHTS:
            yield Row(*key, len(times_s), float(np.percentile(times_s, PERCENTILE)))


def lone_flights(hub: Hub, kind: Kind) -> Iterator[tuple[Row, Flight]]:
    """Yield each row of this kind whose stand and runway the layout has, with a flight for it."""
    stands = Names("stand", hub.airport.stand, hub.name)
    runways = Names("runway", hub.airport.runway, hub.name)
    for row in hub.rows:
        stand = stands.find(row.stand)
        runway = runways.find(row.runway)
        if row.kind == kind and stand and runway:
            yield row, Flight(f"{stand} {runway}", kind, 0.0, stand, runway)


def compare(hub: Hub, kind: Kind, settings: Settings) -> Comparison:
    """Return a hub's arrivals or departures beside lone aircraft under these settings."""
    network = network_of(hub.airport, settings.taxi)
    found = []
    for row, flight in lone_flights(hub, kind):
        path = quickest_path(network, flight)
        if path:
            lone_s = unimpeded_s(network, settings, flight, path)
            found.append((row.flights, row.percentile_s, lone_s))
    flights, observed_s, times_s = np.array(found).T
    all_flights = sum(row.flights for row in hub.rows if row.kind == kind)
    return Comparison(flights, observed_s, times_s, flights.sum() / all_flights)
