"""A replay's `summary.json`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from airside.evaluation.measures import means_of
from airside.replays import wording
from airside.replays.record import ReplayRecord
from airside.replays.scores import Score, mean_air_wait_s
from airside.replays.throughput import ThroughputScore, throughput_scores
from airside.summary import summary_json
from calibration.replay.split import datetime_at


def replay_summary(record: ReplayRecord) -> str:
    """Return the text of `summary.json`."""
    set_aside = Counter(row.what for row in record.set_aside)
    means = means_of([prediction.record for prediction in record.predictions.values()])
    flights = record.observed.flights
    throughput = throughput_scores(record.throughput)
    return summary_json(
        replace(record.observed, settings=record.calibrated.settings),
        record.seed,
        {"fixed": (record.fit.replayer.routes, means)},
        wording.warnings(record),
        replications=record.replications,
        verdict=wording.verdict(record),
        replay={
            "predicted_from": datetime_at(record.observed, record.split.from_s).isoformat(),
            "held_out": record.held_out,
            "fitted": len(record.fit.used_flights),
            "predicted": len(record.predictions),
            "scored": len(record.scored),
            "days_set_aside": record.disrupted_days,
            "taxi_times_set_aside": set_aside["taxi time"],
            "routes_set_aside": set_aside["route"],
            "stands_assumed": sum(flight.stand_assumed for flight in flights),
            "runways_assumed": sum(flight.runway_assumed for flight in flights),
            "air_wait_s": mean_air_wait_s(record.predictions),
            "journeys_inferred": len(record.fit.beliefs),
            "fitted_settings": {row.setting: row.fitted for row in record.settings},
        },
        scores={
            "taxi_in": _scores_of("arrival", record.scores),
            "taxi_out": _scores_of("departure", record.scores),
        },
        throughput={
            "in_blocks": _throughput_of("arrival", throughput),
            "take_offs": _throughput_of("departure", throughput),
        },
    )


def _throughput_of(kind: str, scores: Sequence[ThroughputScore]) -> dict[str, object] | None:
    for score in scores:
        if score.kind == kind:
            return {name: value for name, value in score._asdict().items() if name != "kind"}
    return None


def _scores_of(kind: str, scores: Sequence[Score]) -> dict[str, object] | None:
    """Return the overall figures for one kind of flight, followed by those of each group."""
    overall = None
    groups: dict[str, dict[str, object]] = {}
    for score in scores:
        if score.kind != kind:
            continue
        figures = score._asdict()
        del figures["kind"], figures["by"], figures["group"]
        if score.by == "all":
            overall = figures
        else:
            groups.setdefault(f"by_{score.by}", {})[score.group] = figures
    return None if overall is None else overall | groups
