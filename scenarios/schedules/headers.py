"""The fields of a flights table: the headers that each goes by, and which of them time a trip.

The four-letter headers are those of airport collaborative decision making (A-CDM). The first letter
is for actual, scheduled, estimated, target or calculated. The rest is LDT for landing, IBT for
in-block, OBT for off-block and TOT for take-off time.
"""

from scenarios.model.flights import Kind

SAMPLE_ROWS = 200  # that show what a column holds; assumed

_KIND_WORDS: dict[Kind, str] = {
    "arrival": "arrival arrivals arr a arrive arriving in inbound landing land ldg 进港 到达",
    "departure": "departure departures dep d depart departing out outbound takeoff 出港 离港 出发",
    "tow": "tow tows towing towed t 拖曳",
}
KIND_OF = {word: kind for kind, words in _KIND_WORDS.items() for word in words.split()}

# Each field's usual headers, best first. `header_words` understands many more.
_HEADER_LISTS = {
    "flight": """flight, callsign, flight number, flight no, flight nr, flight num, flight id, flt,
        flt no, flt nr, arcid, acid, ident, 航班号, 航班""",
    "carrier": "carrier code, airline code, carrier, airline",
    "kind": """kind, arr dep, dep arr, a d, d a, arrival departure, departure arrival, arr or dep,
        in out, 进出港, 进离港""",
    "date": """date, flight date, date of flight, dof, flt date, operation date, operating date,
        scheduled date, mission full date, datum, 日期, 航班日期""",
    "year": "year, yr, 年",
    "month": "month, 月",
    "day": "day of month, 日",
    "time": "time, actual time, date time, timestamp, start time, actual, zeit, 时间",
    "end_time": "end time, end",
    "landing": """aldt, landing, landing time, actual landing time, landed, touchdown, wheels on,
        a arr time, last seen, 落地时间""",
    "in_block": """aibt, in block, in block time, actual in block time, on block, on blocks,
        on block time, gate in, chocks on, oi time, 上轮挡时间""",
    "off_block": """aobt, off block, off blocks, off block time, actual off block time, pushback,
        pushback time, pb time, gate out, chocks off, 推出时间, 撤轮挡时间""",
    "take_off": """atot, take off, take off time, actual take off time, airborne, wheels off,
        a dep time, first seen, 起飞时间""",
    # Runway times to a controller and block times to an airline: the other columns show which.
    "arrival_time": "ata, actual arrival, arrival time, arr time",
    "departure_time": "atd, actual departure, departure time, dep time",
    "planned_arrival": "sta, eta, scheduled arrival",
    # EUROCONTROL's, for either kind: landing or take-off, and in-block or off-block.
    "runway_time": "mvt time",
    "block_time": "block time",
    "planned_time": "scheduled time, scheduled, sched time, sched, sta std, sibt sobt",
    "planned_landing": "sldt, eldt, tldt",
    "planned_in_block": "sibt, eibt",
    "planned_off_block": "sobt, std, eobt, tobt, etd, scheduled departure",
    "planned_take_off": "stot, etot, ttot",
    "ctot": "ctot",
    "stand": """stand, from stand, stand no, stand number, stand id, stand name, parking stand,
        parking position, parking, bay, ramp, gate, gate stand, stand gate, gate no, gate number,
        position, spot, 机位, 停机位""",
    "arrival_stand": "arrival stand, arr stand, arrival gate, arr gate",
    "departure_stand": "departure stand, dep stand, departure gate, dep gate",
    "runway": "runway, rwy, rw, runway used, runway id, runway designator, piste, 跑道",
    "arrival_runway": "arrival runway, arr runway, arr rwy, arwy, landing runway",
    "departure_runway": "departure runway, dep runway, dep rwy, drwy, take off runway",
    "aircraft": """aircraft type, ac type, acft type, icao type, type code, actyp, arctyp,
        iata type, aircraft, acft, equipment, equip, eqp, ac, 机型""",
    "registration": "registration, reg, tail number, 机号, 注册号",
    "address": "icao24",
    "wake": "wake, wtc, wktrc, ac class, 尾流",
    "origin": "origin, adep, from, 起飞机场, 始发站",
    "destination": "destination, dest, ades, to, 目的机场, 目的站",
    "airport": "icao, apt, reporting airport",
    "status": "status, flight status",
    "runway_point": "runway point",
    "departure_route": """departure route, sid, sid name, dep route, standard instrument departure,
        departure procedure, departure fix, dep fix, 离场程序""",
    "route": "taxi route, taxi path, taxi routing, route, 滑行路线",
    "to_stand": "to stand, tow to, destination stand",
    # A scenario folder's record of what was filled in when it was imported.
    "assumed": "assumed",
    "listed_stand": "listed stand",
}
USUAL_HEADERS = {
    field: [name.strip() for name in names.split(",")] for field, names in _HEADER_LISTS.items()
}

# Headers that hold the kind or the date in some tables, and something else in others.
AMBIGUOUS_HEADERS = (
    "type",
    "movement",
    "movement type",
    "direction",
    "dir",
    "operation",
    "op",
    "mvt",
    "operation type",
    "flight type",
    "phase",
    "leg",
    "day",
    "arrival",
    "departure",
)

# The fields that may have a column for arrivals and another for departures: `arrival_runway`.
PER_KIND_FIELDS = ("flight", "date", "stand", "runway", "aircraft", "registration", "status")

# The times that only an arrival has, and only a departure.
ARRIVAL_TIMES = ("landing", "in_block", "planned_landing", "planned_in_block")
DEPARTURE_TIMES = ("off_block", "take_off", "planned_off_block", "planned_take_off", "ctot")
# The fields that may give the time at which a trip begins, best first.
BEGIN_FIELDS: dict[Kind, tuple[str, ...]] = {
    "arrival": ("landing", "time", "planned_landing", "planned_time"),
    "departure": ("off_block", "time", "planned_off_block", "planned_time"),
    "tow": ("off_block", "time", "planned_off_block", "planned_time"),
}
# Those that may give the time at which it was seen to end.
END_FIELDS: dict[Kind, tuple[str, ...]] = {
    "arrival": ("in_block", "end_time"),
    "departure": ("take_off", "end_time"),
    "tow": ("in_block", "end_time"),
}
# Those that may give a planned time, of either end.
PLANNED_FIELDS: dict[Kind, tuple[str, ...]] = {
    "arrival": ("planned_landing", "planned_time", "planned_in_block"),
    "departure": ("planned_off_block", "planned_time", "planned_take_off"),
    "tow": ("planned_off_block", "planned_time"),
}
# Those from which its beginning is worked back, if no field gives that.
WORKED_BACK_FIELDS: dict[Kind, tuple[str, ...]] = {
    "arrival": ("in_block", "planned_in_block"),
    "departure": ("take_off", "planned_take_off", "ctot"),
    "tow": (),
}
# Those that may give how long it took.
TAXI_FIELDS: dict[Kind, tuple[str, ...]] = {
    "arrival": ("taxi_in", "taxi_time"),
    "departure": ("taxi_out", "taxi_time"),
    "tow": ("taxi_time",),
}
# A flights table needs at least one of these.
TIME_FIELDS = frozenset[str]().union(*BEGIN_FIELDS.values(), *WORKED_BACK_FIELDS.values())
