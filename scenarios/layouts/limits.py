"""The most that a layout may hold. Each is several times what the largest airports need."""

from scenarios.errors import InputError

APT_CHARACTERS = 2_000_000_000  # an apt.dat, unpacked; the worldwide file has about a fifth
XML_CHARACTERS = 500_000_000
JSON_CHARACTERS = 100_000_000
AIRPORT_CHARACTERS = 50_000_000  # a GM file, or one airport of an apt.dat
ROW_CHARACTERS = 4_000_000  # one row, or one XML tag
PACKING = 400  # unpacked size over packed size; real files reach about 20
NESTING = 40
ELEMENTS = 5_000_000  # in an XML file
POINTS = 300_000
LINKS = 30_000
LINKS_A_CELL = 1_500  # in a square of 200 m
STANDS = 3_000
REPAIR_STEPS = 10_000_000  # one step is about one comparison of two lines
RUNWAYS = 40
RADIUS_M = 30_000.0  # from the middle of the airport
LINK_M = 10_000.0
TOTAL_LENGTH_M = 2_000_000.0


def at_most(count: float, limit: float, what: str) -> None:
    """Raises InputError if the count is over the limit."""
    if count > limit:
        raise InputError(
            f"more than the limit of {limit:,.0f} {what}. Cut the file down to one airport's "
            "runways, taxiways and stands."
        )
