"""The aircraft types that Airside knows by name."""

from scenarios.aircraft import DEFAULT_TYPE, AircraftType

TYPES = {
    aircraft.code: aircraft
    for aircraft in (
        DEFAULT_TYPE,
        AircraftType("A321", 35.8, 44.5, "M"),
        AircraftType("A333", 60.3, 63.7, "H"),
        AircraftType("A388", 79.8, 72.7, "J"),
        AircraftType("B738", 35.8, 39.5, "M"),
        AircraftType("B763", 47.6, 54.9, "H"),
        AircraftType("B77W", 64.8, 73.9, "H"),
        AircraftType("B789", 60.1, 62.8, "H"),
        AircraftType("C172", 11.0, 8.3, "L"),
        AircraftType("CRJ2", 21.2, 26.8, "M"),
        AircraftType("E190", 28.7, 36.2, "M"),
    )
}
