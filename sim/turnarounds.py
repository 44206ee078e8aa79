"""Which flights are one aircraft. A flights table does not say, so it is read from the stands."""

from collections import defaultdict
from collections.abc import Sequence

from scenarios.flights import Flight

# A departure sooner than this after a landing is the stand's last occupant leaving. Assumed.
SHORTEST_VISIT_S = 1500.0
SHORTEST_TOW_VISIT_S = 600.0  # from the start of a tow onto the stand


def parks_on(flight: Flight) -> str:
    """The stand where the flight ends, if any."""
    return {"arrival": flight.stand, "tow": flight.to_stand, "departure": ""}[flight.kind]


def turnarounds(flights: Sequence[Flight]) -> dict[int, int]:
    """For each arrival or tow, the index of the flight that takes the same aircraft off its stand.

    That is the next of its type to leave the stand, unless another has come to the stand since.
    """
    onward: dict[int, int] = {}
    parked: dict[str, list[int]] = defaultdict(list)
    for i in sorted(range(len(flights)), key=lambda i: flights[i].time_s):
        flight = flights[i]
        if flight.kind != "arrival":
            here = parked[flight.stand]
            settled = [j for j in here if _settled(flights[j], flight.time_s)]
            if same := [j for j in settled if flights[j].aircraft == flight.aircraft]:
                onward[same[-1]] = i
            here[:] = [j for j in here if j not in settled]
        if stand := parks_on(flight):
            parked[stand].append(i)
    return onward


def _settled(inbound: Flight, time_s: float) -> bool:
    shortest_s = SHORTEST_VISIT_S if inbound.kind == "arrival" else SHORTEST_TOW_VISIT_S
    return time_s - inbound.time_s >= shortest_s
