"""Which flights of a long schedule are played, so that a year's report is as small as a day's."""

from bisect import bisect_left
from collections import Counter
from dataclasses import replace

import numpy as np

from scenarios.scenario import Scenario

DAY_S = 86_400.0
WHOLE_S = 1.5 * DAY_S  # a day's schedule often runs on past midnight
MOST_FLIGHTS = 3000  # a day at the world's busiest airports


def played(scenario: Scenario, most: int = MOST_FLIGHTS) -> range:
    """The numbers of all the flights, or of the busiest day's, or of its busiest `most`."""
    times_s = [flight.time_s for flight in scenario.flights]
    first, last = 0, len(times_s)
    if times_s[-1] - times_s[0] > WHOLE_S:
        start = scenario.start
        late_s = (start - start.replace(hour=0, minute=0, second=0)).total_seconds()
        ((day, _),) = Counter((time_s + late_s) // DAY_S for time_s in times_s).most_common(1)
        first, last = (bisect_left(times_s, d * DAY_S - late_s) for d in (day, day + 1))
    if last - first > most:
        own_s = np.array(times_s[first:last])
        first += int((own_s[most - 1 :] - own_s[: len(own_s) - most + 1]).argmin())
        last = first + most
    return range(first, last)


def excerpt(scenario: Scenario) -> Scenario:
    """The scenario itself if it can be played whole; else one with only the flights to play."""
    shown = played(scenario)
    if len(shown) == len(scenario.flights):
        return scenario
    return replace(scenario, flights=scenario.flights[shown.start : shown.stop], generated=False)
