"""`airside.replay`, and the `Replay` that it returns."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

import pandas as pd

from airside import outputs
from airside.evaluation.simulation_record import flight_row
from airside.pages.render import write_page
from airside.replays import wording
from airside.replays.fitted import FittedSetting
from airside.replays.inferred import Direction, InferredRoute, directions, inferred_routes
from airside.replays.page import replay_page
from airside.replays.record import ReplayRecord
from airside.replays.run import run_replay
from airside.replays.scores import Score, ScoredFlight, TakeOffRate
from airside.replays.set_aside import SetAside
from airside.replays.summary import replay_summary
from airside.replays.throughput import HourlyCount
from airside.workers import Workers
from calibration.replay.split import datetime_at, parse_fit_until
from scenarios.files.write import write_text
from scenarios.folders.write import FILES, check_unedited, write_folder
from scenarios.model.scenario import Scenario, loading_of
from sim.records import FlightRecord

CALIBRATED_FOLDER = "scenario"
TABLE_COLUMNS = {
    "flights.csv": (*FlightRecord._fields, "time", "low_s", "high_s"),
    "errors.csv": ScoredFlight._fields,
    "scores.csv": Score._fields,
    "settings.csv": FittedSetting._fields,
    "inferred_routes.csv": InferredRoute._fields,
    "directions.csv": Direction._fields,
    "set_aside.csv": SetAside._fields,
    "take_off_rate.csv": TakeOffRate._fields,
    "throughput.csv": HourlyCount._fields,
}


@dataclass(frozen=True)
class Replay:
    """A simulator that was fitted to observed flights, and how well it predicts later ones.

    `airside.replay` returns it.

    Attributes
    ----------
    scenario : Scenario
        The calibrated scenario, which `airside.study` takes as it is. It has the fitted settings,
        today's routes, and the flights of the busiest fitted day.
    seed : int
        The seed of the random draws.
    replications : int
        How many runs each prediction is the middle of.

    Examples
    --------
    >>> with open("observed.csv", "w") as file:
    ...     print("flight,kind,time,end_time,stand,runway", file=file)
    ...     for hour in (10, 11, 12):
    ...         times = f"2026-03-02 {hour}:00,2026-03-02 {hour}:07"
    ...         print(f"CES{hour},arrival,{times},101,07", file=file)
    >>> result = airside.replay(airside.load("zsnj", flights=["observed.csv"]))
    >>> result.scenario.settings.replay.fitted_to
    '2 flights of 2026-03-02'
    >>> "that the fit never saw" in result.verdict
    True
    >>> result.warnings
    ('2 flights are too few to move the settings far or surely.',)
    >>> result.to_frame().flight.tolist()
    ['CES12']
    >>> result.scores_frame().by.tolist()
    ['all', 'runway', 'hour', 'day']
    >>> list(result.settings_frame().columns)
    ['setting', 'meaning', 'was', 'fitted', 'standard_error', 'at_limit', 'confounded_with']
    >>> result.save("replayed")
    >>> len(airside.load("replayed/scenario").flights)
    3
    """

    scenario: Scenario
    seed: int
    replications: int
    _record: ReplayRecord = field(repr=False)

    @property
    def verdict(self) -> str:
        """The mean error of the predictions, and that of a plain median, in two sentences."""
        return wording.verdict(self._record)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What to know before trusting the settings or the score, such as too few flights."""
        return wording.warnings(self._record)

    def to_frame(self) -> pd.DataFrame:
        """Return the predictions.

        Returns
        -------
        pandas.DataFrame
            One row for each predicted flight, as in `flights.csv`: its middle replication.
            `low_s` and `high_s` are the 10th and 90th percentiles of its replications' taxi times.
        """
        columns = list(TABLE_COLUMNS["flights.csv"])
        return pd.DataFrame(list(_flight_rows(self._record)), columns=columns)

    def scores_frame(self) -> pd.DataFrame:
        """Return the errors of the predictions.

        Returns
        -------
        pandas.DataFrame
            Rows for arrivals and for departures, in all and by runway, hour and day, as in
            `scores.csv`: the errors, the shares of flights within 2, 3 and 5 minutes, and the
            share between `low_s` and `high_s`. It is empty if no predicted flight has an observed
            end time.
        """
        return pd.DataFrame(self._record.scores, columns=list(Score._fields))

    def settings_frame(self) -> pd.DataFrame:
        """Return what was fitted.

        Returns
        -------
        pandas.DataFrame
            One row for each setting, with its value before and after, as in `settings.csv`.
        """
        return pd.DataFrame(self._record.settings, columns=list(FittedSetting._fields))

    def save(self, folder: str | Path) -> None:
        """Write the report, the summary, the tables, and the calibrated scenario's folder.

        Parameters
        ----------
        folder : str or Path
            Where to write. It is made if need be. The calibrated scenario goes in `scenario/`.

        Raises
        ------
        InputError
            If the folder cannot be written to, or its `scenario/` has been edited by hand.
        """
        save_replay(self._record, Path(folder))


def replay(
    scenario: Scenario,
    fit_until: str | date | None = None,
    *,
    seed: int = 0,
    replications: int | None = None,
    jobs: int | None = None,
    progress: bool = False,
    scheduler: str | None = None,
) -> Replay:
    """Fit the simulator to the scenario's flights up to a day, and predict the later ones.

    The fit moves physical settings, such as taxi speeds, start-up time and the take-off interval.
    It also infers today's routes, where the scenario has none. Settings that were given to
    `airside.load` are kept as given.

    Parameters
    ----------
    scenario : Scenario
        Its flights need observed end times: in-block for arrivals, and take-off for departures.
    fit_until : str, date or datetime, optional
        The last day to fit to, as in "2014-02-14", or the last moment, as in "2014-02-14T18:00".
        By default the flights after the last end time are predicted, or else the last third.
    seed : int, default 0
        The same seed gives the same results.
    replications : int, optional
        How many runs each prediction is the middle of, from 1 to 1,000. By default, 15.
    jobs : int, optional
        The number of worker processes. By default, one for each core, up to eight.
    progress : bool, default False
        Whether to show progress bars.
    scheduler : str, optional
        The address of a Dask cluster to work on instead.

    Returns
    -------
    Replay
        The calibrated scenario, the predictions and their score.

    Raises
    ------
    InputError
        If no flight can be fitted to, `fit_until` is not a date, `replications` is out of range,
        or the traffic was scaled.

    Examples
    --------
    Fit to two days with one arrival each, and predict the third day. A real fit needs some
    hundreds of flights.

    >>> with open("observed.csv", "w") as file:
    ...     print("flight,kind,time,end_time,stand,runway", file=file)
    ...     for day in ("2026-03-02", "2026-03-03", "2026-03-04"):
    ...         print(f"CES10,arrival,{day} 10:00,{day} 10:07,101,07", file=file)
    >>> scenario = airside.load("zsnj", flights=["observed.csv"])
    >>> result = airside.replay(scenario, fit_until="2026-03-03")
    >>> result.scenario.settings.replay.fitted_to
    '2 flights of 2026-03-02 to 2026-03-03'
    >>> result.to_frame().time.tolist()
    ['2026-03-04T10:00:00']
    """
    loading = loading_of(scenario)
    kept_keys = loading.settings if loading else ()
    workers = Workers(jobs, progress, scheduler)
    until = parse_fit_until(fit_until)
    record = run_replay(scenario, until, kept_keys, seed, replications, workers)
    return Replay(record.calibrated, record.seed, record.replications, record)


def save_replay(record: ReplayRecord, folder: Path) -> None:
    """Write all of a replay's files, or, if anything fails, none."""
    outputs.check_folder(folder)
    check_unedited(folder / CALIBRATED_FOLDER)
    tables = {
        "flights.csv": _flight_rows(record),
        "errors.csv": (row._asdict() | {"time": row.time.isoformat()} for row in record.scored),
        "scores.csv": (row._asdict() for row in record.scores),
        "settings.csv": (row._asdict() for row in record.settings),
        "inferred_routes.csv": (row._asdict() for row in inferred_routes(record.fit)),
        "directions.csv": (row._asdict() for row in directions(record.fit)),
        "set_aside.csv": (row._asdict() for row in record.set_aside),
        "take_off_rate.csv": (row._asdict() for row in record.take_off_rates),
        "throughput.csv": (
            row._asdict() | {"hour": row.hour.isoformat()} for row in record.throughput
        ),
    }
    outdated = ["tracks.csv", *(f"{CALIBRATED_FOLDER}/{name}" for name in FILES)]
    with outputs.staged(folder, outdated) as draft:
        for name, columns in TABLE_COLUMNS.items():
            outputs.write_table(draft / name, tables[name], columns)
        outputs.write_skipped(draft, record.observed)
        write_text(draft / "summary.json", replay_summary(record))
        write_page(replay_page(record), draft)
        write_folder(record.calibrated, draft / CALIBRATED_FOLDER)


def _flight_rows(record: ReplayRecord) -> Iterator[dict[str, object]]:
    for prediction in record.predictions.values():
        time = datetime_at(record.observed, prediction.record.scheduled_s)
        added = {"time": time.isoformat(), "low_s": prediction.low_s, "high_s": prediction.high_s}
        yield flight_row(prediction.record) | added
