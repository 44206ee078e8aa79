"""The manual names only things that exist, and its reference is that of the code."""

import re
from pathlib import Path

import pytest

from docs.tools import reference
from scenarios.errors import InputError
from scenarios.settings.overrides import Layer

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
TEXT = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
SECTIONS = dict(reference.sections())
FIELDS = {
    f"{name}.{key}": field
    for name, section in SECTIONS.items()
    for key, field in reference.own_fields(section).items()
}
SOURCES = r"assumed|ICAO (Doc|Annex)|FAA JO|Yang et al|EUROCONTROL's taxi times|Barcelona's tracks"
UNITS = {
    "s": "seconds",
    "h": "hours",
    "m": "metres",
    "nm": "nautical miles",
    "mps": "m/s",
    "mps2": "m/s²",
    "deg": "degrees",
}


def test_the_reference_is_what_the_code_gives():
    stale = [
        name
        for name, text in reference.pages().items()
        if (reference.FOLDER / name).read_text(encoding="utf-8") != text
    ]
    assert stale == [], "run `make reference`"


def test_the_reference_shows_defaults_options_and_signatures():
    pages = reference.pages()
    assert "| `straight_mps` | 14 | Top speed on a straight taxiway" in pages["settings.md"]
    assert "| `turnaround_s` | 2700, 4800 |" in pages["settings.md"]
    assert "## flights.columns" in pages["settings.md"]
    assert "## airside hitl design SOURCE" in pages["commands.md"]
    assert pages["commands.md"].count("| `--seed N` |") == 1
    assert "airside.read_routes(path, scenario)" in pages["api.md"]
    assert "`to_frame()`" in pages["api.md"]


def test_every_section_and_setting_is_described():
    assert len(FIELDS) > 100
    assert [name for name, section in SECTIONS.items() if not section.__doc__] == []
    assert [key for key, field in FIELDS.items() if not field.description] == []


def test_a_description_gives_the_unit_that_the_name_carries():
    units = {key: UNITS.get(key.rpartition("_")[2]) for key in FIELDS}
    assert units["taxi.turn_mps"] == "m/s"
    lacking = [
        key for key, unit in units.items() if unit and unit not in FIELDS[key].description.lower()
    ]
    assert lacking == []


def test_a_default_that_has_an_effect_has_a_source_or_is_called_assumed():
    unsourced = {
        key
        for key, field in FIELDS.items()
        if field.get_default(call_default_factory=True)
        and not re.search(SOURCES, field.description)
    }
    assert unsourced == {"traffic.scale", "flights.starts_from_ends"}  # neither is an estimate


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_to_a_file_and_a_heading_without_mkdocs():
    links = []
    for page in PAGES:
        prose = re.sub(r"(?s)```.*?```|`.*?`", "", page.read_text(encoding="utf-8"))
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
            links.append((page.parent / (file or page.name), anchor))
    assert len(links) > 100
    assert [file for file, _ in links if not file.is_file()] == []
    assert [
        (file, anchor) for file, anchor in links if anchor and anchor not in anchors(file)
    ] == []


def test_every_source_path_in_the_manual_exists():
    folders = r"(?:airside|benchmarks|calibration|docs|routing|scenarios|sim|tests|\.ci)"
    paths = re.findall(rf"(?<![\w/.-]){folders}/[\w/.-]*(?<!\.)", TEXT)
    modules = [name.replace(".", "/") for name in re.findall(rf"-m ({folders}\.[\w.]+)", TEXT)]
    assert "sim/reservations.py" in paths
    assert "benchmarks/recovery" in modules
    assert [path for path in paths if not (ROOT / path).exists()] == []
    for name in modules:
        assert (ROOT / f"{name}.py").exists() or (ROOT / name / "__main__.py").exists(), name


def test_every_setting_in_the_manual_exists():
    names = set(re.findall(rf"[`\s\"]((?:{'|'.join(SECTIONS)})\.[\w.]+)[`=]", TEXT))
    files = {name for name in names if name.endswith((".csv", ".json"))}
    keys = names - files - set(SECTIONS)
    assert "taxi.patience_s" in keys
    Layer(dict.fromkeys(keys)).dotted()
    with pytest.raises(InputError, match="no setting"):
        Layer({"taxi.patience": None}).dotted()


def test_every_option_in_the_manual_exists():
    known = set(re.findall(r"`(--[\w-]+)", reference.pages()["commands.md"]))
    named = set(re.findall(r"`(--[\w-]+)", TEXT))
    assert "--fit-until" in named
    assert named - known == set()
