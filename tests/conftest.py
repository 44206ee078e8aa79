import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of other people's data, which is not part of the project."""
    default = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("AIRSIDE_DATA", default))
    if not folder.is_dir():
        pytest.skip("no real-world test data: set AIRSIDE_DATA to its folder")
    return folder
