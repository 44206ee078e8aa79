"""A replay's `report.html`."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from airside.pages.parts import (
    Block,
    Bullets,
    Chart,
    Fold,
    Headline,
    Page,
    Section,
    Table,
    Tone,
)
from airside.pages.repeat import repeat_command
from airside.replays import figures, wording
from airside.replays.fit_sections import routes_section, settings_section
from airside.replays.record import ReplayRecord
from airside.replays.scores import mean_air_wait_s
from airside.replays.throughput import throughput_scores
from airside.replays.wording import END_NAMES, TAXI_NAMES, score_rows, seconds
from calibration.replay.measurements import timed_to_the_minute
from calibration.replay.screening import usable_taxi_times_s
from calibration.replay.split import date_at
from scenarios.model.scenario import loading_of

SCORE_COLUMNS = ("Group", "Flights", "Error", "Bias", "Spread", "Median’s error")
THROUGHPUT_COLUMNS = (
    "An hour",
    "Error",
    "Median’s error",
    "Busiest, observed",
    "Busiest, simulated",
    "Busiest, by the median",
)
MAX_LISTED = 50  # flights that were set aside
ASSUMPTIONS = (
    "A wait for the lane after the observed off-block is taxi time, counted as apron delay.",
    "Holds for airspace, weather or de-icing are not simulated unless the scenario has them.",
    "Each flight’s prediction is a middling replication, so predictions vary less than real times.",
)


def replay_page(record: ReplayRecord) -> Page:
    """Return the report: the score, its figures, the fitted settings and what was used."""
    observed = record.observed
    sections = []
    if record.scores:
        sections.append(_score_section(record))
        sections.append(Section("Simulated against observed", list(_charts(record))))
        sections.append(_throughput_section(record))
    return Page(
        title=f"{observed.name}: replay",
        about=[
            f"{len(observed.flights):,} listed movements",
            f"middle of {record.replications} replications",
            "scored on later flights" if record.held_out else "scored on the fitted flights",
        ],
        verdict=wording.verdict(record),
        headlines=list(_headlines(record)),
        sections=[
            *sections,
            settings_section(record),
            routes_section(record),
            _what_was_used_section(record),
        ],
        command=repeat_command("replay", observed, record.seed, *_flags(record)),
        seed=record.seed,
        warnings=wording.warnings(record),
        assumptions=list(_assumptions(record)),
        scenario=observed,
    )


def _assumptions(record: ReplayRecord) -> Iterator[str]:
    assumed = wording.what_was_assumed(record)
    if assumed:
        yield "Landing and off-block times are as observed. No stand is ever taken."
        yield assumed
    else:
        yield (
            "Landing and off-block times, stands and runways are as observed. "
            "No stand is ever taken."
        )
    yield from ASSUMPTIONS
    if timed_to_the_minute(record.observed.flights):
        yield (
            "Times are to the minute, which alone makes an error of about 20 s. It also favours "
            "the median in the shares, as its errors are often exactly 2, 3 or 5 minutes."
        )


def _flags(record: ReplayRecord) -> list[object]:
    flags: list[object] = []
    if record.fit_until:
        flags += ["--fit-until", record.fit_until.isoformat()]
    flags += ["--replications", record.replications]
    loading = loading_of(record.observed)
    for name in ("unknown_stands", "starts_from_ends"):  # which the command would set otherwise
        if loading and f"flights.{name}" not in loading.settings:
            value = getattr(record.observed.settings.flights, name)
            flags += ["--set", f"flights.{name}={str(value).lower()}"]
    return flags


def _headlines(record: ReplayRecord) -> Iterator[Headline]:
    baseline = wording.baseline_name(record)
    for score in record.overall_scores:
        is_worse = score.baseline_mae_s is not None and score.mae_s > score.baseline_mae_s
        yield Headline(
            f"{TAXI_NAMES[score.kind]} error",
            seconds(score.mae_s),
            f"{baseline}: {seconds(score.baseline_mae_s)}",
            "bad" if is_worse else "good",
        )
    air_wait_s = mean_air_wait_s(record.predictions)
    if air_wait_s is not None:
        tone: Tone = "bad" if air_wait_s > wording.MAX_AIR_WAIT_S else ""
        yield Headline(
            "Wait in the air", f"{air_wait_s:,.1f} s", "mean of the replayed landings", tone
        )
    scored = f"{len(record.scored):,} scored"
    yield Headline("Flights predicted", f"{len(record.predictions):,}", scored)
    disrupted = f"days set aside: {len(record.disrupted_days)}"
    yield Headline("Flights fitted to", f"{len(record.fit.used_flights):,}", disrupted)


def _score_section(record: ReplayRecord) -> Section:
    scores = record.scores
    meaning = (
        "Error is the mean absolute difference from the observed time. Bias is the mean of "
        "simulated less observed, and spread its standard deviation. Beside them is the error of "
        f"the {wording.baseline_name(record)}, which needs no simulator and knows only the fitted "
        "days. Taxi times of 1 to 60 minutes are scored."
    )
    meaning_of_shares = (
        "A flight’s range runs from the 10th to the 90th percentile of its replications. If the "
        "simulator varies as much as the airport does, 80% of observed times are in their range."
    )
    shares = Table(wording.SHARE_COLUMNS, wording.share_rows(record.overall_scores))
    table = Table(SCORE_COLUMNS, [*score_rows(scores, "all"), *score_rows(scores, "runway")])
    by_hour = Fold("By hour", [Table(SCORE_COLUMNS, score_rows(scores, "hour"))])
    by_day = Fold("By day", [Table(SCORE_COLUMNS, score_rows(scores, "day"))])
    return Section("The score", [meaning, table, by_hour, by_day, meaning_of_shares, shares])


def _charts(record: ReplayRecord) -> Iterator[Chart]:
    for score in record.overall_scores:
        name = TAXI_NAMES[score.kind]
        yield Chart(
            f"replay-{name.lower()}",
            f"{name}, flight by flight",
            "A perfect prediction lies on the line.",
            partial(figures.flight_by_flight, record.scored, score.kind),
        )
    yield Chart(
        "replay-shares",
        "Share of flights within so many minutes",
        "The higher curve is the better prediction.",
        partial(figures.shares_within, record.scored),
    )
    yield Chart(
        "replay-hours",
        "By hour",
        "A gap that returns at one hour points to a cause that the table does not show.",
        partial(figures.by_hour, record.scores),
    )
    flights = _dated_taxi_times(record)
    if len({flight.day for flight in flights}) > 1:
        first_predicted = date_at(record.observed, record.split.from_s)
        yield Chart(
            "replay-days",
            "By day",
            "Days left of the dashed line were fitted, except for shaded ones: the disrupted.",
            partial(figures.by_day, flights, record.disrupted_days, first_predicted),
        )


def _throughput_section(record: ReplayRecord) -> Section:
    meaning = (
        "The scored flights are counted by the clock hour in which they ended, as observed and in "
        "one simulated run. Most of each count follows from the landing and off-block times, which "
        "are inputs. So judge the error against what the median’s taxi times would give."
    )
    rows = []
    for score in throughput_scores(record.throughput):
        rates = (
            score.mae_per_hour,
            score.baseline_mae_per_hour,
            score.busiest_observed_per_hour,
            score.busiest_simulated_per_hour,
            score.busiest_baseline_per_hour,
        )
        rows.append([END_NAMES[score.kind], *("–" if r is None else f"{r:.1f}" for r in rates)])
    caption = (
        "Error is the mean absolute difference, over the hours with traffic. Busiest is the mean "
        "of each count’s own busiest tenth of those hours."
    )
    blocks: list[Block] = [meaning, Table(THROUGHPUT_COLUMNS, rows, caption)]
    return Section("Throughput", [*blocks, *_throughput_charts(record)])


def _throughput_charts(record: ReplayRecord) -> Iterator[Chart]:
    caption = "A line that is lower than the observed peaks, and later, shows too little capacity."
    if len({row.hour.date() for row in record.throughput}) > figures.MAX_HOURLY_DAYS:
        caption += f" These are the first {figures.MAX_HOURLY_DAYS} days; throughput.csv has all."
    yield Chart(
        "replay-throughput", "Hour by hour", caption, partial(figures.throughput, record.throughput)
    )
    if record.take_off_rates:
        yield Chart(
            "replay-take-off-rate",
            "Take-off rate",
            "Take-offs in the next 15 minutes. Where the curve levels off, the runways are full.",
            partial(figures.take_off_rate, record.take_off_rates),
        )


def _dated_taxi_times(record: ReplayRecord) -> list[figures.DatedTaxiTime]:
    """Return every flight with a usable time, on the fitted days as well as the later ones."""
    scenario = record.observed
    simulated_s = dict(enumerate(record.earlier_taxi_s))
    simulated_s |= {i: prediction.record.taxi_s for i, prediction in record.predictions.items()}
    rows = []
    for i, observed_s in usable_taxi_times_s(scenario.flights).items():
        flight = scenario.flights[i]
        day = date_at(scenario, flight.time_s)
        rows.append(figures.DatedTaxiTime(flight.kind, day, observed_s, simulated_s[i]))
    return rows


def _what_was_used_section(record: ReplayRecord) -> Section:
    blocks: list[Block] = [Bullets(wording.what_was_used(record))]
    flights = [row for row in record.set_aside if row.what != "day"]
    if flights:
        rows = []
        for row in flights[:MAX_LISTED]:
            minute = row.time[: len("2014-02-14T18:00")].replace("T", " ")
            rows.append([f"{row.flight}, {minute}", row.reason, seconds(row.observed_s)])
        caption = ""
        if len(flights) > MAX_LISTED:
            caption = f"The first {MAX_LISTED}; set_aside.csv has them all."
        counts = Counter(row.what for row in flights)
        title = ", ".join(f"{what}s ({count:,})" for what, count in counts.items()).capitalize()
        blocks.append(Fold(title, [Table(("Flight", "Reason", "Observed"), rows, caption, 2)]))
    return Section("What was used", blocks)
