"""Which column of a flights table holds what, and which kind of movement each row is."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

from scenarios.errors import InputError, did_you_mean
from scenarios.flights import Kind
from scenarios.scenario import Note
from scenarios.tables.names import is_blank
from scenarios.tables.read import Table, header_key, read_tables
from scenarios.tables.settings import FlightsSettings

CLEAN = ("flight", "kind", "time", "stand", "runway")

# ATA and ATD are runway times to a controller and block times to an airline. Each is taken for
# the time that a trip begins, unless another column gives that.
_USUAL = {
    "flight": "flight, callsign, flight number, flight no, flight nr, flight num, flight id, flt, "
    "flt no, flt nr, arcid, acid, ident, 航班号, 航班",
    "kind": "kind, arr dep, dep arr, a d, d a, arrival departure, arr or dep, in out, 进出港, 进离港",
    "date": "date, flight date, date of flight, dof, flt date, operation date, datum, 日期, 航班日期",
    "time": "time, actual time, date time, timestamp, start time, actual, zeit, 时间",
    "end_time": "end time, end",
    "landing": "aldt, landing, landing time, actual landing time, landed, touchdown, wheels on, "
    "ata, arrival time, arr time, 落地时间",
    "in_block": "aibt, in block, in block time, actual in block time, on block, on blocks, "
    "on block time, gate in, chocks on, ata, 上轮挡时间",
    "off_block": "aobt, off block, off blocks, off block time, actual off block time, pushback, "
    "pushback time, gate out, chocks off, atd, departure time, dep time, 推出时间, 撤轮挡时间",
    "take_off": "atot, take off, take off time, actual take off time, airborne, wheels off, atd, "
    "起飞时间",
    "planned_time": "scheduled time, scheduled, sched time, sched, sta std, sibt sobt",
    "planned_landing": "sldt, eldt, tldt, sta, eta",
    "planned_in_block": "sibt, eibt",
    "planned_off_block": "sobt, std, eobt, tobt, etd",
    "planned_take_off": "stot, etot, ttot, ctot",
    "stand": "stand, from stand, stand no, stand number, stand id, parking stand, parking position, "
    "parking, bay, ramp, gate, gate no, gate number, position, spot, 机位, 停机位",
    "runway": "runway, rwy, rw, runway used, runway id, runway designator, piste, 跑道",
    "aircraft": "aircraft type, ac type, acft type, icao type, type code, actyp, arctyp, iata type, "
    "aircraft, acft, equipment, eqp, ac, 机型",
    "runway_point": "runway point",
    "to_stand": "to stand, tow to, destination stand",
}
# Headers that hold the kind in some tables, and something else in others.
_VAGUE = ("type", "movement", "movement type", "direction", "dir", "operation", "op", "mvt")
_VAGUE += ("operation type", "flight type", "phase", "leg")
_KINDS: dict[Kind, str] = {
    "arrival": "arrival arrivals arr a arrive arriving in inbound landing land ldg 进港 到达",
    "departure": "departure departures dep d depart departing out outbound takeoff 出港 离港 出发",
    "tow": "tow tows towing towed t 拖曳",
}
KIND_OF = {word: kind for kind, words in _KINDS.items() for word in words.split()}

# The fields that may give a trip's beginning, best first; its observed end; and its end, to work
# back from where no field gives the beginning.
BEGINS: dict[Kind, tuple[str, ...]] = {
    "arrival": ("landing", "time", "planned_landing", "planned_time"),
    "departure": ("off_block", "time", "planned_off_block", "planned_time"),
    "tow": ("off_block", "time", "planned_off_block", "planned_time"),
}
ENDS: dict[Kind, tuple[str, ...]] = {
    "arrival": ("in_block", "end_time"),
    "departure": ("take_off", "end_time"),
    "tow": ("in_block", "end_time"),
}
WORKED_BACK: dict[Kind, tuple[str, ...]] = {
    "arrival": ("in_block", "planned_in_block"),
    "departure": ("take_off", "planned_take_off"),
    "tow": (),
}
TIMES = tuple(dict.fromkeys(f for kind in BEGINS for f in BEGINS[kind] + WORKED_BACK[kind]))
_OUTRANKED = {"time": ("landing", "off_block"), "end_time": ("in_block", "take_off")}


def flight_tables(
    paths: Sequence[Path], settings: FlightsSettings, expected: Sequence[str], *, own: bool
) -> list[Table]:
    """The flights tables in these files. Mappings pass a scenario's `own` clean table by."""
    mapped = {field: names for field, names in settings.columns.model_dump().items() if names}
    headers = {f"mapped {field}": names for field, names in mapped.items()}
    headers |= {field: names.split(", ") for field, names in _USUAL.items()}
    headers |= {f"vague {name}": [name] for name in _VAGUE}
    found = [
        table
        for path in paths
        for table in _chosen(
            read_tables(path, headers, encoding=settings.encoding, expected=expected), settings
        )
    ]
    for field, names in mapped.items():
        clean = own and {*CLEAN} <= {*found[0].headers.values()}
        if not clean and not any(f"mapped {field}" in table.headers for table in found):
            choices = [name for table in found for name in (*table.others, *table.headers.values())]
            raise InputError(
                f'{found[0].source}: no column "{names[0]}", which flights.columns.{field} names.'
                + did_you_mean(names[0], choices)
            )
    return [_checked(_resolved(table)) for table in found]


def kinds(table: Table) -> list[Kind | InputError]:
    """Each row's kind: as it says, or by the times that it gives, or by the table's name."""
    stated = {cell: KIND_OF.get(header_key(cell)) for cell in set(table["kind"])}
    named = _named_kind(table.sheet) or _named_kind(table.path.name)
    inbound = _filled(table, ("landing", "in_block", "planned_landing", "planned_in_block"))
    outbound = _filled(table, ("off_block", "take_off", "planned_off_block", "planned_take_off"))
    advice = "Add a kind column, or name it in flights.columns.kind."

    def kind(cell: str, lands: bool, leaves: bool, to_stand: str) -> Kind | InputError:
        if not is_blank(cell):
            cause = f'kind "{cell[:80]}" is not arrival, departure or tow.'
            return stated[cell] or InputError(cause)
        if not is_blank(to_stand):
            return "tow"
        if lands != leaves:
            return "arrival" if lands else "departure"
        if lands:
            return named or InputError(f"it has an arrival's and a departure's times. {advice}")
        return named or InputError(f"nothing says if it is an arrival or a departure. {advice}")

    return list(map(kind, table["kind"], inbound, outbound, table["to_stand"]))


def columns_note(table: Table) -> list[Note]:
    """Which header was taken for what, unless each is the field's own name."""
    taken = [f'"{h}" as {f}' for f, h in table.headers.items() if header_key(h) != header_key(f)]
    return [Note("flights", f"{table.source}: read {', '.join(taken)}.")] if taken else []


def _filled(table: Table, fields: Iterable[str]) -> list[bool]:
    columns = [table[field] for field in fields if field in table.columns] or [table[""]]
    return [not all(map(is_blank, cells)) for cells in zip(*columns, strict=True)]


def _named_kind(name: str) -> Kind | None:
    words = re.findall(r"[A-Z]?[a-z]{2,}|[A-Z]{3,}|[进出离]港", name)
    found = {KIND_OF.get(word.lower()) for word in words if word.lower() not in ("in", "out")}
    found.discard(None)
    return found.pop() if len(found) == 1 else None


def _chosen(sheets: list[Table], settings: FlightsSettings) -> list[Table]:
    """The sheets that are asked for, or else those that look like flights."""
    by_name = {table.sheet: table for table in sheets}
    if settings.sheets and "" not in by_name:
        for name in settings.sheets:
            if name not in by_name:
                raise InputError(
                    f'{sheets[0].path}: no sheet "{name}".{did_you_mean(name, by_name)}'
                )
        return [by_name[name] for name in settings.sheets]
    best = max(sheets, key=lambda table: len(table.headers))
    timed = [t for t in sheets if len(t) and {*TIMES} & {*_resolved(t).headers}]
    return [table for table in timed if len(table.headers) > len(best.headers) / 2] or [best]


def _resolved(table: Table) -> Table:
    """The table with one column for each field: the mapped one, or the usual, or a vague one."""
    source = {field: field for field in table.headers if field in _USUAL}
    for name in _VAGUE:
        cells = table.columns.get(f"vague {name}", [])[:200]
        if sum(header_key(cell) in KIND_OF for cell in cells) > len(cells) / 2:
            source.setdefault("kind", f"vague {name}")
        elif cells and name == "type":
            source.setdefault("aircraft", "vague type")
    mapped = {f.removeprefix("mapped "): f for f in table.headers if f.startswith("mapped ")}
    outranked = {field for general in mapped for field in _OUTRANKED.get(general, ())}
    source = {field: was for field, was in source.items() if field not in outranked} | mapped
    if "date" in source and not source.keys() & TIMES and ":" in "".join(table[source["date"]]):
        source["time"] = source.pop("date")
    unused = [header for field, header in table.headers.items() if field not in source.values()]
    return replace(
        table,
        headers={field: table.headers[was] for field, was in source.items()},
        columns={field: table.columns[was] for field, was in source.items()},
        others=(*table.others, *unused),
    )


def _checked(table: Table) -> Table:
    if not table.headers.keys() & TIMES:
        seen = ", ".join(
            ascii(h[:30])[1:-1] if not h.isprintable() else h[:30]
            for h in (*table.headers.values(), *table.others)[:25]
        )
        raise InputError(
            f"{table.source}: no column of times among its headers ({seen}). "
            'Head one "time", or name it in flights.columns.time.'
        )
    for field in ("stand", "runway", "aircraft", "date"):
        keys = {header_key(header): header for header in table.others}
        close = get_close_matches(field, keys, n=1, cutoff=0.8)
        if close and field not in table.headers and len(close[0]) <= len(field) + 1:
            raise InputError(
                f'{table.source}: no column "{field}". If "{keys[close[0]]}" is meant, name it in '
                f"flights.columns.{field}; if not, rename it."
            )
    if not len(table):
        raise InputError(f"{table.source}: has a header and no flights.")
    return table
