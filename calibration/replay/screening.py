"""The flights and days that a fit sets aside, because no setting of the airfield explains them.

A snowy day, or an in-block time typed an hour late, would otherwise drag every fitted value.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

from scenarios.model.flights import Flight
from scenarios.model.network import Floats

# The thresholds are all assumed.
MIN_TAXI_S = 60.0  # of a taxi time that is fitted or scored
MAX_TAXI_S = 3600.0
MAX_SPEED_MPS = 40.0  # leaves room for times that are given to the minute
ABSURD_FACTOR = 3.0  # an absurd time is over so many times the expected one,
ABSURD_MARGIN_S = 900.0  # and so much more
DISRUPTED_SHARE = 0.25  # of the usual taxi time: how far a disrupted day is from the others,
DISRUPTED_SDS = 3.0  # and by how many of their robust standard deviations
MIN_FILLED_IN = 8  # flights of a sector, with one taxi time, to doubt that time,
FAR_APART_S = 150.0  # if their trips alone differ by this much
MIN_UNLIKELY = 3  # flights of any sector, with such a time against all likelihood,
UNLIKELY_SHARE = 0.4  # and their share of those that it is unlikely for
MIN_DAYS = 3  # to compare with each other
MIN_FLIGHTS_PER_DAY = 10  # of one kind
# A day is judged by its median error, and by its upper quartile, which shows a few bad hours. Each
# row has the quantile, the share of flights beyond it in words, and a factor on DISRUPTED_SHARE.
DAY_QUANTILES = ((0.5, "half", 1), (0.75, "a quarter", 2))

FILLED_IN = "its time looks filled in"
SD_PER_MEDIAN_DEVIATION = 1.4826  # for a normal distribution


def observed_taxi_s(flight: Flight) -> float | None:
    """Return the taxi time that a flight's row gives, if it has an end time."""
    return None if flight.end_s is None else flight.end_s - flight.time_s


def why_unusable(flight: Flight) -> str:
    """Return why a flight's observed time is neither fitted nor scored, or "" if it is usable."""
    if flight.kind == "tow":
        return "it is a tow"
    taxi_s = observed_taxi_s(flight)
    if taxi_s is None:
        return "its end time is blank, unreadable, or not within 12 hours after its start"
    if taxi_s < MIN_TAXI_S:
        return "it taxied for under a minute"
    if taxi_s > MAX_TAXI_S:
        return "it taxied for over an hour"
    return ""


def usable_taxi_times_s(flights: Sequence[Flight]) -> dict[int, float]:
    """Return the observed taxi times that may be fitted or scored, by the flight's index."""
    times_s = {}
    for i, flight in enumerate(flights):
        taxi_s = observed_taxi_s(flight)
        if taxi_s is not None and not why_unusable(flight):
            times_s[i] = taxi_s
    return times_s


def absurd_flights(taxi_s: Floats, expected_s: Floats, length_m: Floats) -> dict[int, str]:
    """Return the reason for each time that is impossibly short, or that traffic cannot explain."""
    reasons = {}
    for i in np.flatnonzero(taxi_s * MAX_SPEED_MPS < length_m).tolist():
        reasons[i] = f"it cannot have gone {length_m[i]:,.0f} m so quickly"
    for i in np.flatnonzero(taxi_s > ABSURD_FACTOR * expected_s + ABSURD_MARGIN_S).tolist():
        reasons[i] = f"its trip and the traffic explain only {expected_s[i] / 60:.0f} min"
    return reasons


def filled_in_times(
    flights: Sequence[Flight], taxi_s: Floats, alone_s: Floats, sectors: Sequence[str]
) -> dict[int, str]:
    """Return the reason for each time that seems a system's stock figure, by its flight's index.

    A stand with no docking system may get its in-block as the landing time plus five minutes, say,
    cut to the minute. Then most of a sector's flights have that time, however far each has to go.
    """
    minutes = np.ceil(taxi_s / 60)
    by_sector = defaultdict(list)
    for i in np.flatnonzero(~np.isnan(taxi_s)).tolist():
        if not flights[i].stand_assumed and not flights[i].runway_assumed:
            by_sector[flights[i].kind, sectors[i]].append(i)
    groups = [(kind, np.array(own)) for (kind, _), own in by_sector.items()]

    stock_figures = set()
    for kind, own in groups:
        ((minute, count),) = Counter(minutes[own].tolist()).most_common(1)
        short_s, long_s = np.quantile(alone_s[own[minutes[own] == minute]], [0.1, 0.9])
        if count >= max(MIN_FILLED_IN, len(own) / 2) and long_s - short_s > FAR_APART_S:
            stock_figures.add((kind, minute))

    # Once a figure is known, a few flights that should be nowhere near it give a sector away.
    reasons: dict[int, str] = {}
    for (stock_kind, minute), (kind, own) in product(sorted(stock_figures), groups):
        unlikely = own[np.abs(alone_s[own] - minute * 60) > FAR_APART_S / 2]
        count = int(np.count_nonzero(minutes[unlikely] == minute))
        if kind == stock_kind and count >= max(MIN_UNLIKELY, UNLIKELY_SHARE * len(unlikely)):
            reason = f"{FILLED_IN}: its sector's flights take {minute:.0f} min, however far they go"
            reasons |= dict.fromkeys(own[minutes[own] == minute].tolist(), reason)
    return reasons


def disrupted_days(
    taxi_s: Floats, expected_s: Floats, days: NDArray[np.intp], is_departure: NDArray[np.bool_]
) -> dict[int, str]:
    """Return the reason for each day whose taxi times stand out from the other days'."""
    errors_s = taxi_s - expected_s
    all_days = np.unique(days).tolist()
    reasons: dict[int, str] = {}
    for name, kind in (("taxi-out", is_departure), ("taxi-in", ~is_departure)):
        errors_by_day_s = {}
        for day in all_days:
            day_errors_s = errors_s[kind & (days == day) & ~np.isnan(taxi_s)]
            if len(day_errors_s) >= MIN_FLIGHTS_PER_DAY:
                errors_by_day_s[day] = day_errors_s
        if len(errors_by_day_s) < MIN_DAYS:
            continue
        usual_taxi_s = float(np.nanmedian(taxi_s[kind]))
        for quantile, share_in_words, factor in DAY_QUANTILES:
            levels_s = [np.quantile(each_s, quantile) for each_s in errors_by_day_s.values()]
            excesses_s = _outliers_s(levels_s, DISRUPTED_SHARE * usual_taxi_s * factor)
            for day, excess_s in zip(errors_by_day_s, excesses_s, strict=True):
                if excess_s and day not in reasons:
                    direction = "longer" if excess_s > 0 else "shorter"
                    reasons[day] = (
                        f"for {share_in_words} of its flights, {name} was {abs(excess_s) / 60:.1f} "
                        f"min {direction} than on other days with such traffic"
                    )
    are_exceptions = 2 * len(reasons) < len(all_days)
    return reasons if are_exceptions else {}


def _outliers_s(values_s: Sequence[float], min_excess_s: float) -> Floats:
    """Return how far each value is from their median, or zero if that is not far."""
    excess_s = np.array(values_s) - np.median(values_s)
    median_deviation_s = float(np.median(np.abs(excess_s)))
    limit_s = max(min_excess_s, DISRUPTED_SDS * SD_PER_MEDIAN_DEVIATION * median_deviation_s)
    return np.where(np.abs(excess_s) > limit_s, excess_s, 0.0)
