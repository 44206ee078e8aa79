"""Finished runs on disk, each under a digest of everything that decided its result."""

import json
import os
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import cache
from hashlib import sha256
from importlib.resources import files
from pathlib import Path
from uuid import uuid4

from pydantic_core import to_json

from airside import __version__
from airside.measures import Means
from airside.sweep.cases import Case
from scenarios.errors import InputError
from scenarios.overrides import changed
from scenarios.stored import read_stored, stored_json

FOLDER = "sweep-runs"
_ONLY_TOLD = ("name", "notes", "skipped", "dropped_stands")  # of a scenario: no run reads them


@dataclass(frozen=True)
class Outcome:
    """What is kept of one run."""

    means: Means
    route_use: dict[str, int]  # flights


@dataclass(frozen=True)
class _RunFile:
    checksum: str
    outcome: Outcome


def case_digest(case: Case) -> str:
    """Of the content and not of its source, so that a moved file or a new name changes nothing."""
    settings = changed(case.scenario.settings, "study", replications=None)
    scenario = replace(case.scenario, settings=settings)
    content = [getattr(scenario, f.name) for f in fields(scenario) if f.name not in _ONLY_TOLD]
    whole = [__version__, _model_digest(), content, case.routes]
    return sha256(to_json(whole, fallback=repr)).hexdigest()[:24]


def read_outcome(file: Path) -> Outcome | None:
    """None if the file is missing, damaged, edited, or another run's."""
    try:
        stored = read_stored(file, _RunFile)
    except InputError:
        return None
    return stored.outcome if stored.checksum == _checksum(file, stored.outcome) else None


def write_outcome(file: Path, outcome: Outcome) -> None:
    """The file appears whole or not at all, even if two sweeps write it at once."""
    text = stored_json({"checksum": _checksum(file, outcome), "outcome": vars(outcome)})
    draft = file.with_name(f".{uuid4().hex}.part")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("w", encoding="utf-8", errors="replace") as stream:
            stream.write(text)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(file)
    except OSError as error:
        raise InputError(
            f"{file}: cannot be written: {error.strerror}. Finished runs are kept."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _checksum(file: Path, outcome: Outcome) -> str:
    means = {name: None if mean is None else float(mean) for name, mean in outcome.means.items()}
    return sha256(json.dumps([file.name, means, outcome.route_use]).encode()).hexdigest()[:16]


@cache
def _model_digest() -> str:
    """In a source checkout, the model changes more often than the version does."""
    digest, here = sha256(), Path(__file__).parent
    sources = [here / "runs.py", here.parent / "measures.py"]
    for package in ("sim", "scenarios"):
        root = Path(str(files(package)))
        sources += sorted([*root.rglob("*.py"), *root.glob("*.csv")])
    for source in sources:
        digest.update(source.read_bytes())
    return digest.hexdigest()
