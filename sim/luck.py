"""One random stream for each flight."""

from __future__ import annotations

from random import Random
from typing import NamedTuple

from scenarios.settings import Settings


class Luck(NamedTuple):
    """One flight's draws: three factors on the usual values, and a lot from 0 to 1."""

    pace: float
    engine_start: float
    landing: float
    deicing: float

    @classmethod
    def draw(cls, key: str, settings: Settings) -> Luck:
        """The same key gives the same luck, whatever else is simulated. Each time has mean 1."""
        stream = Random(key)
        spreads = (
            settings.taxi.pace_sd,
            settings.stands.engine_start_sd,
            settings.runways.landing_sd,
        )
        slowness, start, landing = (stream.lognormvariate(-(sd**2) / 2, sd) for sd in spreads)
        return cls(1 / slowness, start, landing, stream.random())
