"""A study's first screen, in plain words. The intervals stand under the headline numbers."""

from collections.abc import Iterator

from airside.evaluation.comparison import Difference, same_routes
from airside.evaluation.study_record import StudyRecord
from airside.evaluation.verdict import explanation, source_of
from airside.pages import words
from airside.pages.parts import Headline

HEADLINES = {"taxi_s": "Taxi time", "stops_per_flight": "Stops", "fuel_kg": "Taxi fuel"}


def verdict(study: StudyRecord) -> str:
    """Return the result in one sentence, without intervals."""
    taxi = study.comparison.whole_day["taxi_s"]
    conflict = study.comparison.whole_day["conflict_delay_s"]
    fixed = "the quickest fixed routes"
    if study.scenario.routes:
        fixed = f"today’s {source_of(study.scenario.routes)} routes"
    origin = "planned" if study.planning else "given"
    if same_routes(study.fixed, study.routes):
        if not study.planning:
            return f"The given routes are {fixed}, so nothing changes."
        return (
            f"No gain here: keep {fixed}, under which waiting for other traffic takes "
            f"{_seconds(conflict.fixed)} of a flight’s {_seconds(taxi.fixed)} taxi time."
        )
    if taxi.low is None:
        return (
            f"In one run, the {origin} routes changed a flight’s taxi time by "
            f"{words.number('taxi_s', taxi.difference, '+')} against {fixed}, which may be chance."
        )
    time = "make no clear difference to taxi time"
    if taxi.clear:
        verb = "save" if taxi.difference < 0 else "cost"
        time = f"{verb} the average flight {_seconds(taxi.difference)} of taxiing{_share(taxi)}"
    if not conflict.clear:
        return f"Against {fixed}, the {origin} routes {time}."
    link = "and" if taxi.clear and taxi.difference * conflict.difference > 0 else "but"
    verb = "cut" if conflict.difference < 0 else "raise"
    whose = "its" if taxi.clear else "a flight’s"
    waiting = f"{whose} wait for other traffic by {_seconds(conflict.difference)}{_share(conflict)}"
    return f"Against {fixed}, the {origin} routes {time}, {link} {verb} {waiting}."


def reasons(study: StudyRecord) -> Iterator[str]:
    """Yield the sentences under the verdict: any saving in all, and where it comes from."""
    taxi = study.comparison.whole_day["taxi_s"]
    fuel = study.comparison.whole_day["fuel_kg"]
    count = len(study.comparison.days[0].template.flights)
    if taxi.clear and fuel.clear and max(taxi.difference, fuel.difference) < 0:
        yield (
            f"Over {words.counted(count, 'movement')}, that saves "
            f"{-taxi.difference * count / 3600:,.1f}\N{NBSP}hours of taxiing and "
            f"{-fuel.difference * count:,.0f}\N{NBSP}kg of fuel."
        )
    yield from map(words.minus, explanation(study))


def _seconds(time_s: float) -> str:
    return f"{abs(time_s):,.{_decimals(time_s)}f}\N{NBSP}s"


def _decimals(value: float) -> int:
    return 0 if abs(value) >= 10 else 1


def _share(row: Difference) -> str:
    if row.change_pct is None:
        return ""
    return f" ({abs(row.change_pct):.{_decimals(row.change_pct)}f}%)"


def headlines(study: StudyRecord) -> Iterator[Headline]:
    """Yield the large numbers at the top of the page."""
    unchanged = same_routes(study.fixed, study.routes)
    for measure, label in HEADLINES.items():
        row = study.comparison.whole_day[measure]
        if unchanged:
            yield Headline(label, "No change", f"{words.number(measure, row.fixed)} a flight")
        else:
            value = words.number(measure, row.difference, "+")
            yield Headline(label, value, _detail(row), words.tone(row))
    max_routes = study.routes.max_routes_per_od
    new = len(study.new_routes)
    each = "one" if max_routes == 1 else f"up to {max_routes}"
    detail = f"{new or 'none'} new, {each} a pair\n{len(study.fixed.routes):,} with fixed routes"
    yield Headline("Routes", f"{len(study.routes.routes):,}", detail)


def _detail(row: Difference) -> str:
    share = "" if row.change_pct is None else f", or {words.percent(row.change_pct)}"
    interval = "one run: no interval" if row.low is None else f"95%: {words.interval(row)}"
    return f"a flight{share}\n{interval}"
