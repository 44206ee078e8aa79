"""A replay's results in words and table cells, for the terminal and the report alike."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from airside.evaluation.verdict import source_of
from airside.replays.baseline import Baseline
from airside.replays.fitted import FittedSetting
from airside.replays.record import ReplayRecord
from airside.replays.scores import Score, mean_air_wait_s
from calibration.replay.parameters import GENERAL_PARAMETERS
from calibration.replay.screening import FILLED_IN
from calibration.replay.split import datetime_at
from scenarios.model.flights import Flight

TAXI_NAMES = {"arrival": "Taxi-in", "departure": "Taxi-out"}
END_NAMES = {"arrival": "In-blocks", "departure": "Take-offs"}
SHARE_COLUMNS = ("Share of flights", "Within 2 min", "3 min", "5 min", "In its range")
LABELS = {parameter.key: parameter.label for parameter in GENERAL_PARAMETERS}
UNITS = {"_mps": " m/s", "_s": " s", "_nm": " NM"}  # by how a setting's name ends
SURE = 0.8  # the confidence from which an inferred route is counted as known; assumed
MIN_WITHIN_RANGE = 0.7  # a smaller share of times in their range earns a warning; assumed
MIN_FITTED_FLIGHTS = 200  # fewer earn a warning; assumed
MAX_RELATIVE_ERROR = 0.1  # a greater standard error, as a share of the value, earns one too
MIN_RANGE_REPLICATIONS = 9  # fewer have no 10th and 90th percentiles, only a least and a greatest
MAX_AIR_WAIT_S = 5.0  # of the replayed landings, on average; assumed
MAX_ASSUMED_SHARE = 0.1  # of the flights, whose stands or runways were filled in; assumed


class SettingCells(NamedTuple):
    """A fitted setting as a table shows it."""

    meaning: str
    was: str
    fitted: str  # with its standard error
    key: str


def seconds(value_s: float | None, sign: str = "") -> str:
    """Return whole seconds with their unit, or a dash. With `sign="+"`, a gain has its sign."""
    return "–" if value_s is None else f"{value_s:{sign}z,.0f} s"


def score_rows(scores: Sequence[Score], by: str) -> list[list[str]]:
    """Return the group, flights, error, bias, spread and baseline's error, for one grouping."""
    return [
        [
            f"{TAXI_NAMES[score.kind]} {score.group}".strip(),
            f"{score.flights:,}",
            seconds(score.mae_s),
            seconds(score.bias_s, "+"),
            seconds(score.spread_s),
            seconds(score.baseline_mae_s),
        ]
        for score in scores
        if score.by == by
    ]


def share_rows(scores: Sequence[Score]) -> list[list[str]]:
    """Return the rows under SHARE_COLUMNS: for each score, the simulator's and the baseline's."""
    rows = []
    for score in scores:
        name = TAXI_NAMES[score.kind]
        simulated = (score.within_2_min, score.within_3_min, score.within_5_min, score.within_range)
        baseline = (
            score.baseline_within_2_min,
            score.baseline_within_3_min,
            score.baseline_within_5_min,
            None,  # a median has no range
        )
        rows.append([f"{name}, simulated", *map(_percent, simulated)])
        rows.append([f"{name}, the median", *map(_percent, baseline)])
    return rows


def baseline_name(record: ReplayRecord) -> str:
    """Return what the baseline is, given the table: "median for each stand and runway" at best."""
    baseline = Baseline(record.observed.flights, record.split.from_s)
    places = baseline.goes_by(_predicted_flights(record))
    return f"median for each {' and '.join(places)}" if places else "median of all fitted flights"


def what_was_assumed(record: ReplayRecord) -> str:
    """Return a sentence on the stands and runways that were filled in, or "" if none was."""
    flights = record.observed.flights
    counts = _assumed_counts(flights)
    if not counts:
        return ""
    listed = " and ".join(f"the {what} of {count:,}" for what, count in counts.items())
    reason = "the table gave none that could be used"
    return f"Of {len(flights):,} flights, {listed} had to be assumed: {reason}."


def setting_cells(row: FittedSetting) -> SettingCells:
    """Return a fitted setting with its unit and standard error."""
    name = row.setting.split(".")[1]
    unit = next((unit for ending, unit in UNITS.items() if name.endswith(ending)), "")
    fitted = _value_text(row.fitted)
    if row.standard_error is not None:
        decimals = 0 if unit == " s" else 2
        fitted += f" ± {row.standard_error:.{decimals}f}"
    fitted += unit
    if row.at_limit:
        fitted += ", its limit"
    return SettingCells(row.meaning, _value_text(row.was) + unit, fitted, row.setting)


def verdict(record: ReplayRecord) -> str:
    """Return the score in two sentences."""
    scores = record.overall_scores
    if not scores:
        return "The later flights are predicted. None has an end time to score."
    flights = sum(score.flights for score in scores)
    errors = " and ".join(
        f"{seconds(score.mae_s)} in {TAXI_NAMES[score.kind].lower()}" for score in scores
    )
    baseline_errors = " and ".join(seconds(score.baseline_mae_s) for score in scores)
    which = "that the fit never saw" if record.held_out else "that it was fitted to"
    assumed = _often_assumed(_predicted_flights(record))
    if assumed:
        which += f", with {assumed} assumed"
    return (
        f"On {flights:,} flights {which}, the simulator is off by {errors} on average. "
        f"The {baseline_name(record)} is off by {baseline_errors}."
    )


def what_was_used(record: ReplayRecord) -> list[str]:
    """Return a few sentences on what was fitted, predicted and set aside."""
    split = record.split
    lines = [f"Fitted to {record.calibrated.settings.replay.fitted_to}."]
    if record.held_out:
        reason = f" With no --fit-until, {split.reason}." if split.reason else ""
        lines.append(
            f"Predicted from {datetime_at(record.observed, split.from_s):%Y-%m-%d %H:%M}: "
            f"{len(record.predictions):,} flights, and {len(record.scored):,} scored.{reason}"
        )
    for day, reason in record.disrupted_days.items():
        lines.append(f"Set aside {day} as disrupted: {reason}.")
    counts = Counter(row.left_out_of for row in record.set_aside if row.what == "taxi time")
    if counts:
        listed = " and ".join(f"{count:,} from the {stage}" for stage, count in counts.items())
        lines.append(f"Taxi times set aside: {listed}. set_aside.csv gives the reasons.")
    return lines


def what_was_inferred(record: ReplayRecord) -> str:
    """Return where today's routes came from, and how sure those are that were inferred."""
    fit = record.fit
    beliefs = fit.beliefs.values()
    if not beliefs:
        if source_of(fit.replayer.routes) == "assumed":
            return (
                "The times tell nothing of routes, so the plain flow stands in where none is given."
            )
        return "Today's routes were given, so none is inferred."
    flights = sum(belief.flights for belief in beliefs)
    sure = sum(belief.flights for belief in beliefs if belief.confidence >= SURE)
    other = sum(not belief.is_plain for belief in beliefs)
    return (
        f"Inferred the routes of {len(beliefs):,} journeys between a runway and a sector, of which "
        f"{other:,} leave the plain flow. Those of {sure / flights:.0%} of their flights have a "
        f"confidence of {SURE:.0%} or more."
    )


def warnings(record: ReplayRecord) -> tuple[str, ...]:
    """Return what a reader should know before trusting the settings or the score."""
    texts = []
    if not record.held_out:
        texts.append("No flight is later than --fit-until, so the score is not a test.")
    texts += _warnings_of_settings(record)
    texts += _warnings_of_predictions(record)
    texts += _warnings_of_inputs(record)
    return tuple(texts)


def _warnings_of_settings(record: ReplayRecord) -> Iterator[str]:
    flights = len(record.fit.used_flights)
    if flights < MIN_FITTED_FLIGHTS:
        yield f"{flights} flights are too few to move the settings far or surely."
        return
    uncertain = [row for row in record.settings if _is_uncertain(row)]
    if uncertain:
        yield f"The flights do not settle these to within a tenth: {_meanings(uncertain)}."
    confounded = _confounded_pairs(record.settings)
    if confounded:
        yield (
            f"Taxi times hardly part these, so one may be making up for the other: {confounded}. "
            "Their errors are widened for that. Give one that you know with --set."
        )
    at_limit = [row for row in record.settings if row.at_limit]
    if at_limit:
        yield (
            f"These stopped at the limit of what is plausible: {_meanings(at_limit)}. "
            "They stand in for something that the simulator lacks, and are no measurements."
        )


def _warnings_of_predictions(record: ReplayRecord) -> Iterator[str]:
    count = record.replications
    if count < MIN_RANGE_REPLICATIONS:
        # A fresh draw is as likely to fall in any of the count + 1 gaps that the others leave.
        yield (
            f"With --replications {count}, low_s and high_s can be expected to hold "
            f"{(count - 1) / (count + 1):.0%} of taxi times, and not 80%. "
            f"Give {MIN_RANGE_REPLICATIONS} or more."
        )
    for score in record.overall_scores if count >= MIN_RANGE_REPLICATIONS else ():
        if score.flights >= MIN_FITTED_FLIGHTS and score.within_range < MIN_WITHIN_RANGE:
            yield (
                f"Only {score.within_range:.0%} of {TAXI_NAMES[score.kind].lower()} times lie "
                "between low_s and high_s, and not 80%. They vary more than the simulator can."
            )
    air_wait_s = mean_air_wait_s(record.predictions)
    if air_wait_s is not None and air_wait_s > MAX_AIR_WAIT_S:
        yield (
            f"Replayed landings wait {air_wait_s:,.1f} s in the air on average, though they did "
            "land at their times. The simulated runways take less traffic than the real ones, or "
            "the landing times are too coarse."
        )


def _warnings_of_inputs(record: ReplayRecord) -> Iterator[str]:
    if _often_assumed(record.observed.flights):
        yield (
            f"{what_was_assumed(record)} Such a flight's route is a guess, so the score says "
            "little of single stands, runways or routes."
        )
    yield from _warnings_of_filled_in(record)
    faults = [row for row in record.set_aside if row.what == "route"]
    if faults:
        yield (
            f"Flights that take the standard route, as their own is unusable: {len(faults):,}. "
            f"The first is {faults[0].flight}: {faults[0].reason}"
        )
    rules = record.observed.settings.flights
    worked_back = any("worked back" in note.text for note in record.observed.notes)
    if rules.starts_from_ends and (rules.date_of == "runway" or worked_back):
        yield (
            "Some start times were settled from in-block or take-off, which tells of the "
            "outcome. Set flights.starts_from_ends to false for a fair score."
        )


def _warnings_of_filled_in(record: ReplayRecord) -> Iterator[str]:
    reasons = record.fit.absurd_flights
    filled_in = [i for i, reason in reasons.items() if reason.startswith(FILLED_IN)]
    stands = Counter(record.observed.flights[i].stand for i in filled_in)
    if stands:
        examples = ", ".join(sorted(stand for stand, _ in stands.most_common(3)))
        yield (
            f"{len(filled_in):,} taxi times at {len(stands)} stands, such as {examples}, look "
            "filled in: they are the same however far the flight goes. The fit leaves them out. "
            "The score keeps the later ones, which a look-up table predicts and a simulator cannot."
        )


def _predicted_flights(record: ReplayRecord) -> list[Flight]:
    return [record.observed.flights[i] for i in record.predictions]


def _assumed_counts(flights: Sequence[Flight]) -> dict[str, int]:
    """Return how many of the flights had a "stand", and a "runway", filled in, if any had."""
    counts = {
        "stand": sum(flight.stand_assumed for flight in flights),
        "runway": sum(flight.runway_assumed for flight in flights),
    }
    return {what: count for what, count in counts.items() if count}


def _often_assumed(flights: Sequence[Flight]) -> str:
    """Return "stands and runways", "30% of stands" or the like, or "" if few were filled in."""
    phrases = []
    for what, count in _assumed_counts(flights).items():
        share = count / len(flights)
        if share > MAX_ASSUMED_SHARE:
            phrases.append(f"{what}s" if count == len(flights) else f"{share:.0%} of {what}s")
    return " and ".join(phrases)


def _percent(share: float | None) -> str:
    return "–" if share is None else f"{share:.0%}"


def _confounded_pairs(rows: Sequence[FittedSetting]) -> str:
    pairs = {
        frozenset((row.setting, other)): f"{row.meaning} and {LABELS[other]}".lower()
        for row in rows
        for other in row.confounded_with.split()
    }
    return "; ".join(pairs.values())


def _is_uncertain(row: FittedSetting) -> bool:
    if not row.is_general or row.at_limit or not row.standard_error or not row.fitted:
        return False
    return row.standard_error > MAX_RELATIVE_ERROR * float(row.fitted)


def _meanings(rows: Sequence[FittedSetting]) -> str:
    return "; ".join(row.meaning[0].lower() + row.meaning[1:] for row in rows)


def _value_text(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:g}"
