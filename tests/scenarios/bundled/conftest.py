from functools import cache

import pytest

from scenarios.load import load
from sim.simulation import simulate
from tests.airfields import NO_ROUTES


@pytest.fixture(scope="session")
def loaded():
    """Loads a bundled airport, once."""
    return cache(load)


@pytest.fixture(scope="session")
def normal_run(loaded):
    """Simulates a bundled airport's own day with tracks, once."""
    return cache(lambda name: simulate(loaded(name), NO_ROUTES, 1, tracks=True))
