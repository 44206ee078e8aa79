"""Each flight's random draws, from a stream of its own."""

from __future__ import annotations

import math
from collections.abc import Sequence
from hashlib import blake2b
from statistics import NormalDist
from struct import Struct
from typing import Final, NamedTuple

from scenarios.settings.root import Settings

# A key is hashed to four numbers, which is several times quicker than seeding a generator.
FOUR_WORDS: Final = Struct("<4I")
NORMALS: Final = 3  # that a flight draws, beside one uniform number
NORMAL: Final = NormalDist()


class Draws(NamedTuple):
    """Factors on a flight's usual values, and a number from 0 to 1 that decides de-icing."""

    pace: float
    engine_start: float
    on_stand: float
    landing: float
    deicing: float

    @classmethod
    def for_key(cls, key: str, settings: Settings) -> Draws:
        """Return the draws for a key. They are the same whatever else is simulated."""
        words = FOUR_WORDS.unpack(blake2b(key.encode(errors="replace"), digest_size=16).digest())
        uniforms = [(word + 0.5) / 2**32 for word in words]
        return cls.of([NORMAL.inv_cdf(each) for each in uniforms[:NORMALS]], uniforms[-1], settings)

    @classmethod
    def of(cls, normals: Sequence[float], uniform: float, settings: Settings) -> Draws:
        """Return the draws, from three standard normals. Each time has mean 1.

        No flight both arrives and departs, so the last normal serves for either.
        """
        slowness = _lognormal(normals[0], settings.taxi.pace_sd)
        engine_start = _lognormal(normals[1], settings.stands.engine_start_sd)
        on_stand = _lognormal(normals[2], settings.stands.on_stand_sd)
        landing = _lognormal(normals[2], settings.runways.landing_sd)
        return cls(1 / slowness, engine_start, on_stand, landing, uniform)


def _lognormal(normal: float, sd: float) -> float:
    return math.exp(normal * sd - sd**2 / 2)
