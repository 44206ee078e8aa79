"""The time between two aircraft on one runway."""

from scenarios.aircraft import AircraftType, Wake
from scenarios.settings import RunwaySettings

METRES_PER_NM = 1852.0

# By leader, then follower. ICAO Doc 4444, 8.7.3.4 (distance) and 5.8.3 (time).
ARRIVAL_NM: dict[Wake, dict[Wake, float]] = {
    "J": {"H": 5, "M": 7, "L": 8},
    "H": {"H": 4, "M": 5, "L": 6},
    "M": {"L": 5},
    "L": {},
}
DEPARTURE_S: dict[Wake, dict[Wake, float]] = {
    "J": {"H": 120, "M": 180, "L": 180},
    "H": {"M": 120, "L": 120},
    "M": {"L": 120},
    "L": {},
}


def landing_gap_s(leader: AircraftType, follower: AircraftType, rules: RunwaySettings) -> float:
    """From one aircraft's crossing the threshold to the next one's."""
    miles = max(rules.arrival_spacing_nm, ARRIVAL_NM[leader.wake].get(follower.wake, 0.0))
    return miles * METRES_PER_NM / follower.performance.approach_mps


def take_off_gap_s(leader: AircraftType, follower: AircraftType, rules: RunwaySettings) -> float:
    """From one lift-off to the next."""
    return max(rules.departure_interval_s, DEPARTURE_S[leader.wake].get(follower.wake, 0.0))
