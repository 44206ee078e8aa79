"""The `[flights]` settings: how to read a flights table."""

from scenarios.section import Section


class FlightsSettings(Section):
    timezone: str = ""
