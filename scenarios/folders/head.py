"""`scenario.toml`, the head of a scenario folder: what it says about itself, and its settings."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import Annotated

import tomli_w
from pydantic import Field, ValidationError, field_validator

from scenarios.errors import InputError, did_you_mean
from scenarios.files.json_files import FORMAT, check_format
from scenarios.files.text import decode, read_bytes
from scenarios.files.timestamps import YEARS
from scenarios.model.scenario import Scenario
from scenarios.settings.overrides import Layer, layered
from scenarios.settings.root import Settings
from scenarios.settings.section import Section
from scenarios.settings.traffic import Weights

HEAD = "scenario.toml"
MAX_BYTES = 1_000_000  # assumed
# The parser's time grows with the square of the number of dots in a key.
_DEEP_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+){20}""")

# A replay fits some values around the others, so a calibrated folder stores these sections whole.
CALIBRATED_SECTIONS = {"taxi", "stands", "runways"}
# Release 0.1.0 left out whatever had its default value. These are its defaults that have changed
# since. It had no time on the stand, which its fitted engine start therefore includes.
CALIBRATED_BY_FIRST_RELEASE = {
    "taxi.straight_mps": 10.0,
    "taxi.apron_mps": 6.0,
    "taxi.acceleration_mps2": 0.5,
    "taxi.braking_mps2": 1.0,
    "stands.on_stand_s": 0.0,
    "stands.engine_start_s": 90.0,
    "stands.parking_s": 0.0,
}

_Latitude = Annotated[float, Field(ge=-90, le=90)]
_Longitude = Annotated[float, Field(ge=-180, le=180)]


class Generated(Section):
    """How `flights.csv` was generated. Once its digest differs, a person has edited it."""

    digest: str
    scale: float = 1.0
    replace: dict[str, Weights] = Field(default_factory=dict)


class Head(Section):
    """The keys of `scenario.toml` that are not settings."""

    name: str = ""
    airport: str = ""
    start: datetime = Scenario.start
    origin: tuple[_Latitude, _Longitude] | None = None
    dropped_stands: int = Field(default=0, ge=0)
    generated: Generated | None = None

    @field_validator("start")
    @classmethod
    def _is_in_range(cls, start: datetime) -> datetime:
        if start.year not in YEARS:
            raise ValueError(f"the year should be from {YEARS[0]} to {YEARS[-1]}")
        return start


def read_head(path: Path) -> tuple[Head, Layer]:
    """Return what the file says about its folder, and its settings. Both are checked."""
    content = read_toml(path)
    advice = f"its first setting must be the line: format = {FORMAT}"
    check_format(path, content.pop("format", None), advice)
    head_values = {key: value for key, value in content.items() if key in Head.model_fields}
    setting_values = {key: value for key, value in content.items() if key not in head_values}
    _check_misspelt_head_keys(path, setting_values)
    settings = Layer(setting_values, str(path))
    checked = layered([settings])  # raises at a setting that is wrong
    if checked.replay.fitted_to:
        settings = Layer(CALIBRATED_BY_FIRST_RELEASE | settings.dotted(), str(path))
    try:
        return Head.model_validate(head_values), settings
    except ValidationError as error:
        first = error.errors()[0]
        cause = first["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        raise InputError(f"{path}: {first['loc'][0]} cannot be used: {cause}.") from None


def _check_misspelt_head_keys(path: Path, keys: Iterable[str]) -> None:
    """Catch a key like "nmae". The check of the settings would not know what to suggest for it."""
    for key in keys:
        hint = did_you_mean(key, [*Head.model_fields, *Settings.model_fields])
        if any(f'"{name}"' in hint for name in Head.model_fields):
            raise InputError(f'{path}: no setting "{key}".{hint}')


def head_toml(scenario: Scenario, digest: str) -> str:
    """Return the text of a scenario's head, which leaves out whatever has its default value.

    A calibrated scenario keeps all of CALIBRATED_SECTIONS, so that no later default can move it.
    `digest` is that of the flights table if the traffic is generated, and is otherwise blank.
    """
    head = Head(
        name=scenario.name,
        airport=scenario.airport.name,
        origin=scenario.airport.origin,
        dropped_stands=scenario.dropped_stands,
    )
    content = {"format": FORMAT, **head.model_dump(exclude_defaults=True), "start": scenario.start}
    settings = scenario.settings.model_dump(mode="json", exclude_defaults=True, exclude_none=True)
    if scenario.settings.replay.fitted_to:
        settings |= scenario.settings.model_dump(
            mode="json", include=CALIBRATED_SECTIONS, exclude_none=True
        )
    content |= {name: section for name, section in settings.items() if section}
    if digest:
        traffic = scenario.settings.traffic
        generated = Generated(digest=digest, scale=traffic.scale, replace=traffic.replace)
        content["generated"] = generated.model_dump(exclude_defaults=True)
    return tomli_w.dumps(content)


def read_toml(path: Path) -> dict[str, object]:
    """Return the content of a TOML file. Raise InputError if it is not valid."""
    text = unicodedata.normalize("NFC", decode(read_bytes(path, MAX_BYTES)).content)
    # Text that was copied from a web page brings Markdown's fences and no-break spaces with it.
    text = re.sub(r"(?m)^```.*", "", text).replace("\xa0", " ")
    too_deep = InputError(f"{path}: is too deeply nested, or a number is too long.")
    if _DEEP_KEY.search(text):
        raise too_deep
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        advice = 'Write each setting like hours = 1.5 or arrive = ["06"], with plain quotes.'
        raise InputError(f"{path}: not valid TOML: {error}. {advice}") from None
    except (RecursionError, ValueError):
        raise too_deep from None
