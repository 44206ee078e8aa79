from functools import cache

import pytest

from scenarios.load import load


@pytest.fixture(scope="session")
def real(data):
    """Loads a file of the real-world data as it is, once for all the tests that ask for it."""
    return cache(lambda file: load(data / file))
