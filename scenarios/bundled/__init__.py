"""The airports that come with Airside, each an ordinary scenario folder."""

from pathlib import Path

NAMES = ("hub", "zsnj")


def folder(name: str) -> Path | None:
    """The folder of the bundled airport with this name, in any case."""
    return Path(__file__).parent / name.lower() if name.lower() in NAMES else None
