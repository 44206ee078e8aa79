import numpy as np
import pytest

from calibration.replay.queues import TakeOffQueues
from scenarios.settings.root import RunwaySettings
from tests.airfields import arrival, departure


@pytest.mark.parametrize(("landing_s", "wait_s"), [(135, 0), (134, 34 + 50 + 38)])
def test_a_take_off_within_the_margin_of_a_landing_goes_behind_it(landing_s, wait_s):
    rules = RunwaySettings()
    queues = TakeOffQueues([departure("D", 0, "S0"), arrival("A", landing_s, "S1")], rules)
    assert queues.waits_s(np.array([100.0, 0.0]), rules)[0] == wait_s


@pytest.mark.parametrize(("second", "wait_s"), [("EAST", 200), ("WEST", 80), ("", 80)])
def test_a_departure_waits_longer_behind_one_on_its_own_route(second, wait_s):
    rules = RunwaySettings(same_route_interval_by_route_s={"EAST": 200})
    flights = [departure("D", 0, "S0", departure_route=route) for route in ("EAST", second)]
    assert TakeOffQueues(flights, rules).waits_s(np.zeros(2), rules)[1] == wait_s
