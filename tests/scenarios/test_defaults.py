"""The defaults agree with the real data that their descriptions name."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.lone_aircraft import compare, eurocontrol_hubs, lone_flights
from benchmarks.speed_profile import LIMITS, measure
from scenarios.model.scenario import Scenario
from scenarios.model.trips import quickest_path, unimpeded_s
from scenarios.settings.overrides import Layer, layered
from scenarios.settings.root import Settings
from sim.simulation import simulate
from tests.airfields import NO_LUCK, NO_ROUTES


@pytest.fixture(scope="module")
def hubs(data):
    return {hub.name: hub for hub in eurocontrol_hubs(data)}


@pytest.mark.parametrize(
    ("name", "kind", "limit_s"),
    [
        ("Heathrow", "arrival", 60),
        ("Schiphol", "arrival", 60),
        ("Schiphol", "departure", 110),
        ("Zurich", "arrival", 60),
        ("Zurich", "departure", 110),
    ],
)
def test_lone_aircraft_are_near_the_observed_20th_percentile(hubs, name, kind, limit_s):
    comparison = compare(hubs[name], kind, Settings())
    assert comparison.share > 0.9
    assert comparison.error_s < limit_s


@pytest.mark.parametrize("kind", ["arrival", "departure"])
def test_a_simulated_lone_aircraft_takes_the_time_that_is_scored(hubs, kind):
    hub = hubs["Zurich"]
    sample = [flight for _, flight in lone_flights(hub, kind)][::20]
    flights = tuple(replace(flight, time_s=7200.0 * i) for i, flight in enumerate(sample))
    scenario = Scenario("lone", hub.airport, flights, layered([Layer(NO_LUCK)]))
    network = scenario.network
    scored_s = [unimpeded_s(network, Settings(), f, quickest_path(network, f)) for f in flights]
    simulated_s = [record.taxi_s for record in simulate(scenario, NO_ROUTES, 0).flights]
    assert len(scored_s) > 10
    assert simulated_s == pytest.approx(scored_s, abs=1)


def test_the_speed_profile_is_that_of_barcelonas_tracks(data):
    measured = measure(data, "Barcelona")
    assert len(measured) == 7
    for key, values in measured.items():
        section, name = key.split(".")
        default = getattr(getattr(Settings(), section), name)
        percentile = 80 if key in LIMITS else 50
        assert default == pytest.approx(np.percentile(values, percentile), rel=0.05), key
