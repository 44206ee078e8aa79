"""Which flights are flown by one aircraft."""

from collections import defaultdict
from collections.abc import Sequence

from scenarios.flights import Flight
from scenarios.settings import Settings

TAXI_IN_S = 600.0  # allowed between landing and in-block; assumed


def least_turnaround_s(settings: Settings) -> float:
    """The least time from landing to off-block."""
    return TAXI_IN_S + settings.stands.min_turnaround_s


def chains(flights: Sequence[Flight], settings: Settings) -> list[list[int]]:
    """The flights' indices by aircraft: an arrival, any tows, a departure. Each may be missing.

    A flight that leaves a stand continues the last one of its type that came there in time.
    Chains are in order of their first flight.
    """
    least_s = least_turnaround_s(settings)
    found: list[list[int]] = []
    parked: dict[str, list[list[int]]] = defaultdict(list)
    for index in sorted(range(len(flights)), key=lambda i: flights[i].time_s):
        flight = flights[index]
        chain: list[int] = []
        if flight.kind != "arrival":
            waiting = parked[flight.stand]
            ready = [c for c in waiting if flight.time_s - flights[c[-1]].time_s >= least_s]
            chain = next((c for c in ready[::-1] if flights[c[-1]].aircraft == flight.aircraft), [])
            del waiting[: len(ready)]
        if not chain:
            found.append(chain)
        chain.append(index)
        if flight.kind != "departure":
            parked[flight.to_stand or flight.stand].append(chain)
    return found
