"""What each flight's trip would take on an empty airport: the first half of the surrogate.

A landing may take one of several exits. So a flight has a leg for each runway point that it may
use, and its time is the mean of theirs, by their chances.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from calibration.replay.runs import Replayer
from routing.paths.candidates import direct_path, path_by
from routing.paths.demand import anonymous, point_chances
from scenarios.model.flights import Flight
from scenarios.model.network import Floats, Network, Path, remembered
from scenarios.model.routes import ODPair
from scenarios.model.trips import trip_parts
from scenarios.model.usual import engine_start_s, on_stand_s, parking_s, usual_pace
from scenarios.settings.root import Settings

Routes = Mapping[ODPair, Path]

SPEEDS = ("straight_mps", "apron_mps", "turn_mps")
SLOWER = 1.05  # the factor by which a speed is lowered, to find what it does; assumed


class Leg(NamedTuple):
    """A trip by one runway point. `flown` is its path, if the flights table gave that."""

    trip: Flight
    pair: ODPair
    flown: Path


class Legs:
    """The distinct legs of some flights. `chances` has a row a flight and a column a leg.

    `likeliest` is each flight's likeliest leg, and `likeliest_numbers` its place in `all`.
    """

    def __init__(self, replayer: Replayer, flights: Sequence[Flight]) -> None:
        self.flights = flights
        scenario = replayer.scenario
        numbers: dict[Leg, int] = {}
        chances_by_trip: dict[tuple[Flight, Path], dict[int, float]] = {}
        cells = []
        for row, flight in enumerate(flights):
            assert flight.kind != "tow"
            trip = replace(anonymous(flight), departure_route="")
            flown = replayer.paths.get(flight, ())
            if (trip, flown) not in chances_by_trip:
                chances = chances_by_trip[trip, flown] = {}
                sector = scenario.airport.stand[flight.stand].sector
                for point, chance in point_chances(
                    scenario.network, scenario.settings, trip
                ).items():
                    pair = ODPair(flight.kind, flight.runway, point, sector)
                    leg = Leg(replace(trip, runway_point=point), pair, flown)
                    if chance:
                        chances[numbers.setdefault(leg, len(numbers))] = chance
            cells += [(chance, row, leg) for leg, chance in chances_by_trip[trip, flown].items()]
        self.all = list(numbers)
        values, rows, columns = zip(*cells, strict=True)
        self.chances = csr_array((values, (rows, columns)), shape=(len(flights), len(numbers)))
        self.likeliest_numbers = np.asarray(self.chances.argmax(axis=1)).ravel()
        self.likeliest = [self.all[number] for number in self.likeliest_numbers]


def path_of(network: Network, leg: Leg, routes: Routes) -> Path:
    """Return a leg's whole path: as flown, or by its standard route, or else the quickest."""
    route = routes.get(leg.pair)
    by_route = path_by(network, route, leg.trip) if route else None
    return leg.flown or by_route or direct_path(network, leg.trip)


def measured(network: Network, legs: Iterable[Leg], paths: Iterable[Path]) -> Floats:
    """Return a row a leg: its roll's time, pushback's length, taxiing time, and crossings."""
    rows = []
    for leg, path in zip(legs, paths, strict=True):
        crossings = _strip_entries(network, path) - (leg.trip.kind == "departure")
        rows.append((*trip_parts(network, leg.trip, path), max(crossings, 0)))
    return np.array(rows)


@remembered
def _strip_entries(network: Network, path: Path) -> int:
    runways = {strip: runway for runway, strip in network.airport.strip.items()}
    return sum(network.returns_to_strip(runway, path) for runway in runways.values())


class Parts(NamedTuple):
    """Each flight's usual time alone, part by part."""

    pace: Floats
    moving_s: Floats  # taxiing, at that pace
    on_stand_s: Floats
    pushback_s: Floats
    engine_start_s: Floats
    parking_s: Floats
    runway_s: Floats  # the roll, lining up, and the least waits to cross

    @property
    def total_s(self) -> Floats:
        """The whole trip."""
        at_stand_s = self.on_stand_s + self.pushback_s + self.engine_start_s + self.parking_s
        return at_stand_s + self.moving_s + self.runway_s


class SpeedNetworks:
    """A network, and one more for each speed with only that lowered."""

    def __init__(self, network: Network) -> None:
        self.usual = network
        self.slower = {}
        for name in SPEEDS:
            taxi = network.taxi.model_copy(update={name: getattr(network.taxi, name) / SLOWER})
            self.slower[name] = Network(network.airport, taxi)


class LoneTrips:
    """The flights' trips on these routes. At other speeds than the network's, they are estimated.

    Attributes
    ----------
    paths
        The path of each leg.
    length_m, pushed_m, crossings
        For each flight, how far it goes and is pushed, and how many runways it crosses.
    by_slowness_m
        For each speed's key, the seconds that each flight takes longer for each second a metre.
    """

    def __init__(self, legs: Legs, networks: SpeedNetworks, routes: Routes) -> None:
        self.legs = legs
        self.network = network = networks.usual
        self.paths = [path_of(network, leg, routes) for leg in legs.all]
        columns = (legs.chances @ measured(network, legs.all, self.paths)).T
        self._roll_s, self.pushed_m, self.taxi_s, self.crossings = columns
        self.length_m = legs.chances @ [network.length_m.take(path).sum() for path in self.paths]
        self.by_slowness_m: dict[str, Floats] = {}
        for name, slower in networks.slower.items():
            parts = [
                trip_parts(slower, leg.trip, p) for leg, p in zip(legs.all, self.paths, strict=True)
            ]
            slower_s = legs.chances @ [each.taxi_s for each in parts]
            added_s_per_m = (SLOWER - 1) / getattr(network.taxi, name)
            self.by_slowness_m[f"taxi.{name}"] = (slower_s - self.taxi_s) / added_s_per_m
        self._last: tuple[Settings, Parts] | None = None

    def parts(self, settings: Settings) -> Parts:
        """Return the parts of each flight's time under these settings."""
        if self._last is None or self._last[0] != settings:
            self._last = settings, self._parts(settings)
        return self._last[1]

    def drift(self, settings: Settings) -> float:
        """Return the share of the time taxiing that these speeds change, to or fro."""
        return float(np.abs(self._added_s(settings)).sum() / max(self.taxi_s.sum(), 1e-9))

    def _added_s(self, settings: Settings) -> Floats:
        """Return what each speed (a row) adds to each flight's time, against the network's."""
        added_s = []
        for name in SPEEDS:
            added_s_per_m = 1 / getattr(settings.taxi, name) - 1 / getattr(self.network.taxi, name)
            added_s.append(self.by_slowness_m[f"taxi.{name}"] * added_s_per_m)
        return np.array(added_s)

    def _parts(self, settings: Settings) -> Parts:
        flights = self.legs.flights
        airport = self.network.airport
        taxi_s = self.taxi_s + self._added_s(settings).sum(axis=0)
        pace = np.array([usual_pace(settings, flight) for flight in flights])
        at_stand_s = [
            (0.0, 0.0, parking_s(settings, airport, flight))
            if flight.kind == "arrival"
            else (
                on_stand_s(settings, airport, flight),
                engine_start_s(settings, airport, flight),
                0.0,
            )
            for flight in flights
        ]
        stand_s, lane_s, docking_s = np.array(at_stand_s).T
        rules = settings.runways
        line_up_s = np.array([rules.line_up_s * (f.kind == "departure") for f in flights])
        return Parts(
            pace=pace,
            moving_s=taxi_s / pace,
            on_stand_s=stand_s,
            pushback_s=self.pushed_m / settings.stands.pushback_mps,
            engine_start_s=lane_s,
            parking_s=docking_s,
            runway_s=self._roll_s + line_up_s + self.crossings * rules.crossing_wait_s,
        )
