"""What `airside replay` does: load, fit, predict, save, and print the score."""

from dataclasses import replace
from pathlib import Path

from airside.api.replays import CALIBRATED_FOLDER, TABLE_COLUMNS, save_replay
from airside.cli import inputs, terminal
from airside.cli.options import Options
from airside.replays import wording
from airside.replays.record import ReplayRecord
from airside.replays.run import run_replay
from calibration.replay.split import parse_fit_until
from scenarios.errors import InputError
from scenarios.folders.head import HEAD, read_head
from scenarios.folders.write import check_unedited

# How a replay reads flights, unless the user or the scenario folder says otherwise.
REPLAY_DEFAULTS = {
    "flights.unknown_stands": "nearest",  # a flight that is left out is missing from the queues
    "flights.starts_from_ends": "false",  # such a start would tell a prediction its outcome
}


def run(options: Options, fit_until: str | None) -> None:
    """Carry out `airside replay`."""
    until = parse_fit_until(fit_until)
    kept_keys = options.settings()
    folder_keys = _keys_set_by_folder(options.source)
    overrides = [
        f"{key}={value}" for key, value in REPLAY_DEFAULTS.items() if key not in folder_keys
    ]
    overrides += options.overrides or ()
    # Here --replications is for the predictions, and is no setting of a later study.
    scenario, folder = inputs.load_and_prepare(
        replace(options, overrides=overrides, replications=None)
    )
    _check_can_save(options, folder)
    with options.workers().keeping(folder) as workers:
        record = run_replay(scenario, until, kept_keys, options.seed, options.replications, workers)
        save_replay(record, folder)
    _show(record, folder)


def _keys_set_by_folder(source: str) -> set[str]:
    path = Path(source)
    head = path if path.name == HEAD else path / HEAD
    try:
        return set(read_head(head)[1].dotted())
    except (InputError, OSError):  # it is no scenario folder, or loading will say what is wrong
        return set()


def _check_can_save(options: Options, folder: Path) -> None:
    """Raise InputError, before the long work, if saving would fail or replace an input."""
    tables = {(folder / name).resolve() for name in TABLE_COLUMNS}
    calibrated = folder / CALIBRATED_FOLDER
    for file in (Path(options.source), *(options.flights or ())):
        if file.resolve() in tables or file.resolve().is_relative_to(calibrated.resolve()):
            raise InputError(f"{file}: is an input, and would be replaced. Choose another --out.")
    check_unedited(calibrated)


def _show(record: ReplayRecord, folder: Path) -> None:
    shown = [wording.setting_cells(row) for row in record.settings if row.is_general]
    rows = [[cells.meaning, cells.was, cells.fitted] for cells in shown]
    terminal.show_table(["Setting", "Was", "Fitted"], rows)
    if len(record.settings) > len(shown):
        terminal.say(f"settings.csv has {len(record.settings) - len(shown)} more.")
    terminal.say(wording.what_was_inferred(record))
    for line in wording.what_was_used(record):
        terminal.say(line)
    if record.scores:
        headers = ["", "Flights", "Error", "Bias", "Spread", "Median's error"]
        terminal.show_table(headers, wording.score_rows(record.scores, "all"))
        terminal.show_table(wording.SHARE_COLUMNS, wording.share_rows(record.overall_scores))
    terminal.say(wording.verdict(record), "bold")
    terminal.finish(wording.warnings(record), folder / "report.html")
    terminal.say(f"The calibrated scenario is {folder / CALIBRATED_FOLDER}")
