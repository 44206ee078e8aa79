"""A replay's results in words and table cells, for the terminal and the report alike."""

from collections.abc import Sequence

from airside.replays.fitted import Value
from airside.replays.scores import Score

NAMES = {"arrival": "Taxi-in", "departure": "Taxi-out"}
UNITS = {"_mps": " m/s", "_s": " s", "_nm": " NM"}


def seconds(value_s: float | None, sign: str = "") -> str:
    return "–" if value_s is None else f"{value_s:{sign}z,.0f} s"


def score_rows(scores: Sequence[Score], by: str) -> list[list[str]]:
    return [
        [
            *(f"{NAMES[s.kind]} {s.group}".strip(), f"{s.flights:,}", seconds(s.mae_s)),
            *(seconds(s.bias_s, "+"), seconds(s.spread_s), seconds(s.baseline_mae_s)),
        ]
        for s in scores
        if s.by == by
    ]


def setting_rows(values: Sequence[Value]) -> list[list[str]]:
    """Each value's meaning, what it was, what it is with its standard error, and its key."""
    rows = []
    for value in values:
        name = value.setting.split(".")[1]
        unit = next((unit for end, unit in UNITS.items() if name.endswith(end)), "")
        was, fitted = (v if isinstance(v, str) else f"{v:g}" for v in (value.was, value.fitted))
        if value.standard_error is not None:
            fitted += f" ± {value.standard_error:.{0 if unit == ' s' else 2}f}"
        limit = ", its limit" if value.at_limit else ""
        rows.append([value.meaning, was + unit, fitted + unit + limit, value.setting])
    return rows


def verdict(scores: Sequence[Score], *, held_out: bool) -> str:
    whole = [s for s in scores if s.by == "all"]
    if not whole:
        return "The later flights are predicted. None has an end time to score."
    errors = " and ".join(f"{seconds(s.mae_s)} in {NAMES[s.kind].lower()}" for s in whole)
    medians = " and ".join(seconds(s.baseline_mae_s) for s in whole)
    which = "that the fit never saw" if held_out else "that it was fitted to"
    return (
        f"On {sum(s.flights for s in whole):,} flights {which}, the simulator is off by {errors} "
        f"on average. The median for each stand and runway is off by {medians}."
    )
