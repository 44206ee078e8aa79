"""All that the aircraft of one run share."""

from collections import defaultdict
from collections.abc import Mapping

import simpy

from scenarios.flights import Flight
from scenarios.network import Path
from scenarios.routes import RouteSet
from scenarios.scenario import Scenario
from sim.controller import Controller
from sim.course import courses_of
from sim.ground import Ground
from sim.mesh import size_class
from sim.pads import Pads
from sim.restrictions import Restrictions
from sim.stands import Stands
from sim.tower import Tower


class Airfield:
    def __init__(self, scenario: Scenario, routes: RouteSet, start_s: float) -> None:
        self.env = env = simpy.Environment(start_s)
        self.airport, self.settings = scenario.airport, scenario.settings
        self.network, self.routes = scenario.network, routes
        self.courses = courses_of(self.network.whole)
        self.restrictions = Restrictions(scenario, self.network)
        sizes = {size_class(flight.aircraft) for flight in scenario.flights}
        self.ground = Ground(self.courses.mesh, sizes)
        self.tower = Tower(self.airport, self.settings, self.restrictions)
        self.stands = Stands(env, scenario, routes.sector_of)
        self.controller = Controller(self.courses, routes, self.settings.study.stop_price_s)
        # Arrivals land on each strip in the order that they reach it.
        self.final: dict[str, simpy.Resource] = defaultdict(lambda: simpy.Resource(env))
        self.newest_arrival: Flight | None = None  # of those that are due
        most = self.settings.metering.max_taxiing or len(scenario.flights)
        self.taxiing_out: dict[str, simpy.Resource] = defaultdict(lambda: simpy.Resource(env, most))
        self.trucks = simpy.Resource(env, self.settings.deicing.trucks)
        self.pads = Pads(env, self.settings.deicing.pad_queue)
        self.replaying = False

    def replay(self, paths: Mapping[Flight, Path]) -> None:
        """Hold each flight to its stand and runway, and these flights to their paths."""
        self.replaying = self.stands.replaying = True
        self.controller.given = paths
