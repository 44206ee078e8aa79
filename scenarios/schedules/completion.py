"""From drafts to flights that can all be flown, with an account of what was assumed or skipped.

A few bad rows are normal in a real export, and are skipped with a note. Many bad rows mean that the
table is misread or is for another airport, so then nothing is loaded.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from scenarios.errors import InputError
from scenarios.model.flights import Flight, Skipped, moved_to
from scenarios.model.network import Network
from scenarios.model.scenario import Note
from scenarios.schedules.assign_runways import RunwayAssigner
from scenarios.schedules.assign_stands import assign_stands, lacks_stand
from scenarios.schedules.drafts import DraftSchedule, FlightDraft
from scenarios.schedules.left_out import CANCELLED, FAULTY, ONLY_AN_END, label_of
from scenarios.settings.root import Settings
from scenarios.units import DAY_S

MAX_FAULTY_SHARE = 0.1  # of the rows; assumed
LONG_GAP_DAYS = 30  # with no flights, which suggests a mistyped date; assumed
_MAX_CAUSES_LISTED = 3
_ASSUMPTION_NOTES = {
    "name": "No name for {}: each is numbered.",
    "type": "No aircraft type for {}: each is an A320, or smaller where that does not fit.",
    "wake": "Only a wake class for {}: each is a usual type of that class.",
    "runway": "No runway for {}: each takes one that is in use at its time.",
    "stand": "No stand for {}: each is given one that it can reach, free if possible.",
    "worked back": "No landing or off-block time for {}: it is worked back from in-block or "
    "take-off by the unimpeded taxi time.",
    "too wide": "The wingspan is over the stand's limit for {}: each keeps its stand.",
}


class CompletedSchedule(NamedTuple):
    """Flights in order of time, in seconds from `start`, with what was left out or assumed."""

    flights: tuple[Flight, ...]
    start: datetime
    skipped: tuple[Skipped, ...]
    notes: tuple[Note, ...]


def complete_schedule(
    schedule: DraftSchedule, network: Network, settings: Settings
) -> CompletedSchedule:
    """Fill in what each flight lacks. Raise InputError if over a tenth of them cannot be used."""
    drafts = sorted(schedule.drafts, key=lambda draft: _sort_key(draft.flight))
    fitter = RunwayAssigner(
        network, settings, (draft.flight for draft in drafts if draft.flight.runway)
    )
    skipped = list(schedule.skipped)
    routed_drafts = []
    routed_flights = []
    for draft in drafts:
        try:
            routed_flights.append(fitter.assign(draft))
            routed_drafts.append(draft)
        except InputError as error:
            skipped.append(draft.skipped(str(error)))

    assumptions: Counter[str] = Counter()
    flights = []
    for draft, flight in zip(routed_drafts, assign_stands(routed_flights, fitter), strict=True):
        if lacks_stand(flight):
            reason = "a tow needs a stand and a to_stand with a route between."
            skipped.append(draft.skipped(reason))
            continue
        assumptions.update(_assumptions(draft, fitter.is_too_wide(flight)))
        if lacks_stand(draft.flight):
            flight = replace(flight, stand_assumed=True)
        if flight.runway != draft.flight.runway:
            flight = replace(flight, runway_assumed=True)
        if draft.worked_back:
            trip_s = fitter.trip_s(flight) or 0
            flight = replace(flight, time_s=round(flight.time_s - trip_s, 0))
        if not flight.name:
            flight = replace(flight, name=f"#{assumptions['name']}")
        flights.append(flight)

    skipped.sort(key=lambda row: (row.file, row.row))
    _check_enough_flights(len(flights), skipped)
    ordered, start = _without_negative_times(in_time_order(flights), schedule.start)
    texts = [
        *_assumption_texts(assumptions),
        *_skipped_texts(
            skipped, len(flights), "rows" if schedule.has_row_for_each else "movements"
        ),
        *_long_gap_texts(ordered, start),
    ]
    notes = [*schedule.notes, *(Note("flights", text) for text in texts)]
    return CompletedSchedule(ordered, start, tuple(skipped), tuple(notes))


def in_time_order(flights: Iterable[Flight]) -> tuple[Flight, ...]:
    """Return the flights in order of time, and in the same order however they came.

    Times are rounded to the microsecond, which is what a flights table can hold.
    """
    return tuple(sorted(map(_to_the_microsecond, flights), key=_sort_key))


def _to_the_microsecond(flight: Flight) -> Flight:
    time_s = round(flight.time_s, 6)
    return flight if time_s == flight.time_s else replace(flight, time_s=time_s)


def _sort_key(flight: Flight) -> tuple[float, str, str, str, str, str]:
    return flight.time_s, flight.kind, flight.name, flight.stand, flight.runway, flight.to_stand


def _without_negative_times(
    flights: tuple[Flight, ...], start: datetime
) -> tuple[tuple[Flight, ...], datetime]:
    """Start a day earlier if a time was worked back to before the start."""
    if flights[0].time_s >= 0:
        return flights, start
    shifted = []
    for flight in flights:
        end_s = None if flight.end_s is None else flight.end_s + DAY_S
        shifted.append(replace(moved_to(flight, flight.time_s + DAY_S), end_s=end_s))
    return in_time_order(shifted), start - timedelta(days=1)


def _assumptions(draft: FlightDraft, is_too_wide: bool) -> list[str]:
    flight = draft.flight
    is_assumed = {
        "name": not flight.name,
        "type": not draft.has_type and not draft.wake,
        "wake": not draft.has_type and bool(draft.wake),
        "runway": not flight.runway and flight.kind != "tow" and not draft.lost_runway,
        "stand": lacks_stand(flight),
        "worked back": draft.worked_back,
        "too wide": is_too_wide,
    }
    return [assumption for assumption, holds in is_assumed.items() if holds]


def _check_enough_flights(flight_count: int, skipped: list[Skipped]) -> None:
    faulty = [row for row in skipped if label_of(row.reason) == FAULTY]
    row_count = flight_count + len(faulty)
    if len(faulty) > MAX_FAULTY_SHARE * row_count:
        raise InputError(_too_many_faults_message(faulty, row_count))
    if flight_count:
        return
    if all(row.reason == CANCELLED for row in skipped):
        raise InputError(f"{skipped[0].file}: every flight in it was cancelled.")
    if any(row.reason == ONLY_AN_END for row in skipped):
        raise InputError(f"{skipped[0].file}: no flight in it has a landing or off-block time.")
    raise InputError(f"{skipped[0].file}: none of its flights can be used: {_tally(skipped)}.")


def _too_many_faults_message(faulty: list[Skipped], row_count: int) -> str:
    """Return one example of each of the commonest causes, and what to do."""
    if len(faulty) == 1:
        return _described(faulty[0])
    by_cause = defaultdict(list)
    for row in faulty:
        cause = re.sub(r'".*|\d.*', "", row.reason)  # up to the first name or number
        by_cause[cause].append(row)
    lines = []
    for rows in sorted(by_cause.values(), key=len, reverse=True)[:_MAX_CAUSES_LISTED]:
        more = f" ({len(rows) - 1:,} more like it)" if len(rows) > 1 else ""
        lines.append(_described(rows[0]) + more)
    lines.append(
        f"{len(faulty):,} of {row_count:,} rows cannot be used, which is more than a tenth. "
        f"Mend or remove them.{_unknown_stand_advice(faulty)}"
    )
    return "\n".join(lines)


def _described(row: Skipped) -> str:
    where = f"row {row.row}" if row.row else f'flight "{row.flight}"'
    return f"{row.file}, {where}: {row.reason}"


def _unknown_stand_advice(skipped: list[Skipped]) -> str:
    if any(row.reason.startswith("no stand") for row in skipped):
        return " To park such flights elsewhere, set flights.unknown_stands=assign."
    return ""


def _assumption_texts(counts: Counter[str]) -> list[str]:
    texts = []
    for assumption, template in _ASSUMPTION_NOTES.items():
        count = counts[assumption]
        if count:
            texts.append(template.format("1 flight" if count == 1 else f"{count:,} flights"))
    return texts


def _skipped_texts(skipped: list[Skipped], flight_count: int, unit: str) -> list[str]:
    if not skipped:
        return []
    share = f"{len(skipped):,} of {flight_count + len(skipped):,} {unit}"
    faulty = [row for row in skipped if label_of(row.reason) == FAULTY]
    advice = _unknown_stand_advice(skipped)
    if len(faulty) == len(skipped):
        return [f"Skipped {share}. The first is {_described(faulty[0])}{advice}"]
    example = f" The first unusable one is {_described(faulty[0])}{advice}" if faulty else ""
    return [f"Skipped {share}: {_tally(skipped)}.{example}"]


def _tally(skipped: list[Skipped]) -> str:
    counts = Counter(label_of(row.reason) for row in skipped)
    return ", ".join(f"{count:,} {label}" for label, count in counts.most_common())


def _long_gap_texts(flights: tuple[Flight, ...], start: datetime) -> list[str]:
    """Point out the first long time with no flights: a mistyped year or month shows as one."""

    def dated(flight: Flight) -> str:
        return f"{flight.name} on {start + timedelta(seconds=flight.time_s):%Y-%m-%d}"

    for before, after in pairwise(flights):
        if after.time_s - before.time_s > LONG_GAP_DAYS * DAY_S:
            return [f"Nothing flies between {dated(before)} and {dated(after)}. Check their dates."]
    return []
