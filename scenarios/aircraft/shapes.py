"""The room that an aircraft needs around it on the ground, by its code letter.

A car needs its length and a gap ahead, and its width and a little to either side. So does an
aircraft. Two on lanes at the standard spacing can therefore pass, though they could not stand that
close one behind the other.
"""

from scenarios.aircraft.types import CODE_LETTER_SPAN_M, AircraftType

# A size class is an index into each of these: 0 for code letter A, up to 5 for F.
LETTERS = tuple(CODE_LETTER_SPAN_M)
SPANS_M = tuple(CODE_LETTER_SPAN_M.values())
LENGTHS_M = (20.0, 33.0, 47.0, 62.0, 77.0, 77.0)  # of the longest types in service
# Wingtip to wingtip: the standard spacing of centre lines, less the span (Annex 14, table 3-1).
TAXIWAY_CLEARANCES_M = (8.0, 8.0, 8.0, 11.0, 11.0, 11.0)
TAXILANE_CLEARANCES_M = (4.5, 4.5, 4.5, 7.5, 7.5, 7.5)
SIZES = range(len(SPANS_M))

GAP_M = 20.0  # from one aircraft's nose to the tail of the next; assumed
DRAWING_ERROR_M = 1.0  # by which lanes at the standard spacing may be drawn too close; assumed


def size_class(aircraft: AircraftType) -> int:
    """Return the smallest class that holds both its span and its length."""
    for size in SIZES:
        if aircraft.wingspan_m <= SPANS_M[size] and aircraft.length_m <= LENGTHS_M[size]:
            return size
    return SIZES[-1]


def code_letter(aircraft: AircraftType) -> str:
    """Return the letter of its size class."""
    return LETTERS[size_class(aircraft)]


def room_length_m(size: int) -> float:
    """Return the length of the ground that an aircraft keeps to itself."""
    return LENGTHS_M[size] + GAP_M


def room_width_m(size: int, wingtip_m: float, *, on_apron: bool) -> float:
    """Return the width of that ground, under the setting `taxi.wingtip_m`."""
    if wingtip_m > TAXIWAY_CLEARANCES_M[-1]:
        return SPANS_M[size] + wingtip_m
    standard_m = (TAXILANE_CLEARANCES_M if on_apron else TAXIWAY_CLEARANCES_M)[size]
    return SPANS_M[size] + min(wingtip_m, standard_m - DRAWING_ERROR_M)
