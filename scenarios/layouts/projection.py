"""Between latitude and longitude on WGS 84 and metres east and north of an airport's origin."""

from collections.abc import Sequence
from statistics import median_low

from pyproj import Proj

from scenarios.airport import Airport
from scenarios.errors import InputError
from scenarios.geometry import XY

LatLon = tuple[float, float]


def middle(places: Sequence[LatLon]) -> LatLon:
    """A place among the others, which neither a stray point nor the date line moves."""
    lats, lons = zip(*places, strict=True)
    return round(median_low(lats), 4), round(median_low(lons), 4)


def to_metres(origin: LatLon, places: Sequence[LatLon]) -> list[XY]:
    """Latitudes and longitudes as points, to the centimetre."""
    xs, ys = _plane(origin)([lon for _, lon in places], [lat for lat, _ in places])
    return [(round(x, 2), round(y, 2)) for x, y in zip(xs, ys, strict=True)]


def to_lon_lat(airport: Airport, points: Sequence[XY]) -> list[tuple[float, float]]:
    """Points of an airport as longitude and latitude, in the order that GeoJSON uses.

    Raises InputError if the airport has no origin.
    """
    if airport.origin is None:
        raise InputError(f"{airport.name} has no origin, so its place on the Earth is not known.")
    xs, ys = [x for x, _ in points], [y for _, y in points]
    return list(zip(*_plane(airport.origin)(xs, ys, inverse=True), strict=True))


def on_earth(lat: float, lon: float) -> bool:
    return -90 <= lat <= 90 and -180 <= lon <= 180


def _plane(origin: LatLon) -> Proj:
    # Azimuthal equidistant: within 10 km of the origin, lengths err by under a part in a million.
    return Proj(proj="aeqd", lat_0=origin[0], lon_0=origin[1], ellps="WGS84")
