"""The `[traffic]` settings."""

from pydantic import Field

from scenarios.section import Section


class TrafficSettings(Section):
    rate: float | None = Field(default=None, gt=0)
    hours: float | None = Field(default=None, gt=0)
    scale: float = Field(default=1.0, gt=0)
