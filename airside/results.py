"""What `simulate` and `study` return."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from airside import outputs
from airside.cautions import cautions
from airside.comparison import Comparison, Difference
from airside.hourly import HOTSPOT_COLUMNS, THROUGHPUT_COLUMNS, hotspots, throughput
from airside.measures import MEASURES, Means
from airside.summary import summary_json
from airside.verdict import fixed_is, verdict
from routing.cost_file import costs_json
from routing.costs import CostModel
from routing.planner import Planning
from scenarios.routes import RouteSet
from scenarios.scenario import Scenario
from sim.records import FlightRecord, Run, TrackPoint

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Simulation:
    """One run on one route set. `means` is over all replications, if there were several."""

    scenario: Scenario
    routes: RouteSet = field(repr=False)
    seed: int
    strategy: str
    replications: int
    means: Means = field(repr=False)
    _run: Run = field(repr=False)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return cautions(self.means, Counter(r.route for r in self._run.flights))

    def to_frame(self) -> pd.DataFrame:
        """One row for each flight, as in `flights.csv`."""
        import pandas as pd

        return pd.DataFrame(self._run.flights, columns=list(FlightRecord._fields))

    def hotspots_frame(self) -> pd.DataFrame:
        """Delay and stops by place and hour, worst first, as in `hotspots.csv`."""
        import pandas as pd

        return pd.DataFrame(hotspots(self.scenario, self._run.waits), columns=list(HOTSPOT_COLUMNS))

    def tracks_frame(self) -> pd.DataFrame:
        """The positions, as in `tracks.csv`. It is empty unless tracks were asked for."""
        import pandas as pd

        rows = ((label, *point[1:]) for label, track in self._tracks() for point in track)
        return pd.DataFrame(rows, columns=list(TrackPoint._fields))

    def save(self, folder: str | Path) -> None:
        """Write `flights.csv`, `summary.json`, the other tables, and any `tracks.csv`."""
        outputs.check_folder(Path(folder))
        with outputs.staged(Path(folder), outdates=["tracks.csv"]) as draft:
            self._write_summary(draft)
            records = map(_balanced, self._run.flights)
            outputs.write_table(draft / "flights.csv", records, FlightRecord._fields)
            hot = hotspots(self.scenario, self._run.waits)
            outputs.write_table(draft / "hotspots.csv", hot, HOTSPOT_COLUMNS)
            rates = throughput(self.scenario, self._run.flights)
            outputs.write_table(draft / "throughput.csv", rates, THROUGHPUT_COLUMNS)
            if self._run.tracks:
                outputs.write_tracks(draft / "tracks.csv", self._tracks())

    def _write_summary(self, folder: Path) -> None:
        strategies = {self.strategy: (self.routes, self.means)}
        text = summary_json(
            self.scenario, self.seed, strategies, self.warnings, replications=self.replications
        )
        outputs.write_text(folder / "summary.json", text)
        outputs.write_skipped(folder, self.scenario)

    def _tracks(self) -> Iterator[tuple[str, Sequence[TrackPoint]]]:
        """A name that comes again gets `#2`, so that no line joins one flight to the next."""
        taken = {record.flight for record in self._run.flights}
        seen: Counter[str] = Counter()
        for track in filter(None, self._run.tracks):
            name = label = track[0].flight
            seen[name] += 1
            while seen[name] > 1 and (label := f"{name}#{seen[name]}") in taken:
                seen[name] += 1
            yield label, track


def _balanced(record: FlightRecord) -> dict[str, object]:
    """The record, with a taxi time that is still the sum of its parts once they are rounded."""
    parts = ("unimpeded_s", "apron_delay_s", "conflict_delay_s", "runway_delay_s")
    return record._asdict() | {"taxi_s": sum(round(getattr(record, part), 3) for part in parts)}


@dataclass(frozen=True)
class Study:
    """A route set, and how it fares in the simulator against the fixed routes."""

    scenario: Scenario
    seed: int
    routes: RouteSet = field(repr=False)
    fixed: RouteSet = field(repr=False)
    comparison: Comparison = field(repr=False)
    _costs: CostModel | None = field(default=None, repr=False)
    _planning: Planning | None = field(default=None, repr=False)

    @property
    def verdict(self) -> str:
        """The result in one sentence."""
        planned = self._planning is not None
        return verdict(self.scenario, self.fixed, self.routes, self.comparison, planned=planned)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        use = self.comparison.route_use["mpstr"]
        return cautions(self._means("mpstr"), use, self._planning)

    def save(self, folder: str | Path) -> None:
        """Write the report, the summary, the tables, and any planned costs and routes."""
        outputs.check_folder(Path(folder))
        with outputs.staged(Path(folder)) as draft:
            self._write_comparison(draft)
            if self._costs and self._planning:
                outputs.write_text(draft / "costs.json", costs_json(self._costs))
                outputs.write_plan(draft, self.scenario, self.routes, self._planning)

    def _means(self, strategy: str) -> Means:
        rows = self.comparison.whole_day
        return {name: getattr(rows[name], strategy) if name in rows else None for name in MEASURES}

    def _write_comparison(self, folder: Path) -> None:
        from airside.report.page import report_html

        comparison, sets = self.comparison, {"fixed": self.fixed, "mpstr": self.routes}
        rows = [row._asdict() for row in comparison.rows]
        text = summary_json(
            self.scenario,
            self.seed,
            {name: (routes, self._means(name)) for name, routes in sets.items()},
            self.warnings,
            replications=comparison.replications,
            verdict=self.verdict,
            fixed_is=fixed_is(self.scenario),
            periods=[period._asdict() for period in comparison.periods[1:]],
            comparison=rows,
            planning=asdict(self._planning) if self._planning else None,
        )
        outputs.write_text(folder / "summary.json", text)
        outputs.write_table(folder / "comparison.csv", rows, Difference._fields)
        use = (
            {"strategy": name, "route": route, "flights": count / comparison.replications}
            for name, counts in comparison.route_use.items()
            for route, count in sorted(counts.items())
        )
        outputs.write_table(folder / "route_use.csv", use, ("strategy", "route", "flights"))
        outputs.write_skipped(folder, self.scenario)
        outputs.write_text(folder / "report.html", report_html(self, self._costs, self._planning))
