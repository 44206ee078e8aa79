"""Runs the tutorial word for word, and remakes its pictures: `python -m docs.tools.pictures`.

It needs the `test` extra and Chromium, and fails if the tutorial quotes a line that is not printed.
"""

import shutil
import subprocess
import sys
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import sync_playwright

from docs.tools.examples import commands

DOCS = Path(__file__).parents[1]
WIDTH_PX = 1200
COLOURS = 128  # enough for maps and text, at a third of the size
CONFLICT = 2  # in the list of the fixed routes' worst, from 0: one that is head-on on taxiway C
STEPS_INTO_CONFLICT = 6  # of 10 s each, until the aircraft stands waiting
# Choosing a conflict starts the playback. It is paused before a frame passes, whatever the machine.
PAUSE_AT_CONFLICT = f"""
    document.querySelectorAll("#conflicts button")[{CONFLICT}].click();
    document.querySelector("#play").click();
"""


def run_tutorial(folder: Path) -> list[str]:
    """Run each command in a copy of the example. Return the quoted lines that are stale."""
    shutil.copytree(DOCS / "example", folder, dirs_exist_ok=True)
    stale = []
    for command in commands(DOCS / "tutorial.md"):
        line = [sys.executable, "-m", "airside", *command.words]
        output = subprocess.check_output(line, cwd=folder, encoding="utf-8")
        print(output)
        stale += command.not_printed(output)
    return stale


def screenshots(report: Path) -> dict[str, bytes]:
    """The report's first screen, and its playback at one of the fixed routes' conflicts."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": WIDTH_PX, "height": 700})
        page.goto(report.as_uri())
        first_screen = page.locator(".first").screenshot()
        page.evaluate(PAUSE_AT_CONFLICT)
        for _ in range(STEPS_INTO_CONFLICT):
            page.locator("#play").press(".")
        playback = page.locator("#panes").screenshot()
    return {"report.png": first_screen, "playback.png": playback}


def save_small(png: bytes, name: str) -> None:
    picture = Image.open(BytesIO(png)).convert("RGB")
    picture.thumbnail((WIDTH_PX, WIDTH_PX))
    picture.quantize(COLOURS, Image.Quantize.FASTOCTREE).save(DOCS / "images" / name, optimize=True)


def main() -> None:
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        stale = run_tutorial(folder)
        pictures = screenshots(folder / "planned" / "report.html")
        pictures["import-map.png"] = (folder / "my-airport" / "map.png").read_bytes()
    for name, png in pictures.items():
        save_small(png, name)
    if stale:
        sys.exit("\n".join(["tutorial.md quotes lines that were not printed:", *stale]))


if __name__ == "__main__":
    main()
