"""From a bundled name, a folder or a layout file to a scenario."""

import csv
import importlib
import math
import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from scenarios.aircraft import AircraftType
from scenarios.airport import Airport, Link, Node, Runway, Stand
from scenarios.fleet import TYPES
from scenarios.flights import Flight
from scenarios.network import network_of
from scenarios.overrides import Layer, layered
from scenarios.route_file import read_routes
from scenarios.scenario import Scenario
from scenarios.tables.read import rows


def load(
    source: str | Path,
    *,
    airport: str | None = None,
    flights: Sequence[str | Path] = (),
    settings: Mapping[str, object] | None = None,
) -> Scenario:
    """Load a scenario."""
    user, path, routes = Layer(settings or {}), Path(source), None
    if not path.exists():
        path = importlib.import_module("scenarios.bundled").folder(str(source))
    if path.is_dir():
        head = tomllib.loads((path / "scenario.toml").read_text("utf-8"))
        top = {k: head.pop(k) for k in list(head) if not isinstance(head[k], dict)}
        rules = layered([Layer(head), user])

        def ids(t):
            return tuple(next(csv.reader([t], delimiter=" "), ()))

        def lim(t):
            return float(t) if t else math.inf

        field = Airport(
            top.get("airport", top["name"]),
            tuple(
                Node(r["node"], float(r["x_m"]), float(r["y_m"]), r["holding_point"] == "yes")
                for r in rows(path / "nodes.csv")
            ),
            tuple(
                Link(
                    r["link"],
                    r["from"],
                    r["to"],
                    float(r["length_m"]),
                    r["kind"],
                    r["name"],
                    r["two_way"] != "no",
                    lim(r["max_wingspan_m"]),
                    lim(r["max_speed_mps"]),
                    tuple(tuple(map(float, p.split())) for p in r["shape"].split(";") if p),
                )
                for r in rows(path / "links.csv")
            ),
            tuple(
                Runway(
                    r["runway"],
                    (float(r["start_x_m"]), float(r["start_y_m"])),
                    (float(r["end_x_m"]), float(r["end_y_m"])),
                    ids(r["exits"]),
                    ids(r["entries"]),
                    float(r["displaced_m"]),
                    float(r["holding_m"]),
                )
                for r in rows(path / "runways.csv")
            ),
            tuple(
                Stand(r["stand"], r["node"], lim(r["max_wingspan_m"]), r["sector"])
                for r in rows(path / "stands.csv")
            ),
            tuple((r["from"], r["at"], r["to"]) for r in rows(path / "banned_turns.csv")),
            tuple(top["origin"]) if "origin" in top else None,
        )
        start = top.get("start", datetime(2026, 1, 1))
        types = TYPES | {
            r["aircraft"]: AircraftType(
                r["aircraft"], float(r["wingspan_m"]), float(r["length_m"]), r["wake"]
            )
            for r in rows(path / "aircraft.csv")
        }
        own = tuple(
            Flight(
                r["flight"],
                r["kind"],
                (datetime.fromisoformat(r["time"]) - start).total_seconds(),
                r["stand"],
                r["runway"],
                types[r["aircraft"]],
                None,
                r["runway_point"],
                r["to_stand"],
            )
            for r in rows(path / "flights.csv")
        )
        if (path / "routes.json").exists():
            routes = read_routes(path / "routes.json", network_of(field, rules.taxi))
        base = Scenario(
            top["name"],
            field,
            own,
            rules,
            start,
            routes=routes,
            dropped_stands=top.get("dropped_stands", 0),
        )
    else:
        layout = importlib.import_module("scenarios.layouts.read").read_layout(
            path, airport, layered([user])
        )
        rules = layered([Layer(layout.settings), user])
        base = Scenario(
            re.sub(r"\W+", "-", layout.airport.name),
            layout.airport,
            layout.flights,
            rules,
            layout.start or datetime(2026, 1, 1),
            skipped=layout.skipped,
            notes=layout.notes,
            dropped_stands=layout.dropped_stands,
        )
    use = rules.runways
    if not (use.arrive and use.depart):
        arrive, depart = importlib.import_module("scenarios.layouts.runway_use").choose_runways(
            base.network
        )
        use = use.model_copy(
            update={"arrive": use.arrive or arrive, "depart": use.depart or depart}
        )
        rules = rules.model_copy(update={"runways": use})
    if base.flights and "traffic.rate" not in user.values:
        return replace(base, settings=rules)
    if not rules.traffic.requested:
        rules = rules.model_copy(
            update={"traffic": rules.traffic.model_copy(update={"rate": 20.0, "hours": 4.0})}
        )
    made = importlib.import_module("scenarios.traffic.generate").generate(
        base.network, rules, rules.traffic.seed
    )
    return replace(base, settings=rules, flights=made, generated=True)
