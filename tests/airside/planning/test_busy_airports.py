"""Real layouts in heavy traffic: one run each, at fixed speeds, which guards the rules of movement.

The limit is not kept in every run. `benchmarks.congestion` counts those that pass it, at today's
default speeds, and the manual gives its figures.
"""

from statistics import mean

import pytest

from benchmarks.congestion import BUSY, runs
from tests.airfields import BY_HAND


@pytest.mark.parametrize("case", ["Manchester x1.5", "Kennedy, two take-off runways"])
def test_no_conflict_delay_passes_ten_minutes(data, case):
    file, settings = BUSY[case]
    (flights,) = runs(data / file, BY_HAND | settings, range(1))
    assert max(flight.conflict_delay_s for flight in flights) < 600
    if case.startswith("Manchester"):  # whose landing runway has room
        arrivals = [flight for flight in flights if flight.kind == "arrival"]
        assert mean(flight.air_wait_s + flight.stand_wait_s for flight in arrivals) < 90
