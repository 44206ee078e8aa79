"""Every setting of a scenario, with its default. The manual's reference is made from these."""

from typing import Annotated, Literal

from pydantic import Field

from scenarios.settings import what_ifs
from scenarios.settings.flights import FlightsSettings
from scenarios.settings.gis import GisSettings
from scenarios.settings.joint import JointSettings
from scenarios.settings.layout import LayoutSettings
from scenarios.settings.section import Section
from scenarios.settings.study import StudySettings
from scenarios.settings.traffic import TrafficSettings, Weights

Seconds = Annotated[float, Field(ge=0, le=3600)]
ExtraSeconds = Annotated[float, Field(ge=-3600, le=3600)]
Pace = Annotated[float, Field(ge=0.25, le=2)]
CodeLetter = Annotated[str, Field(pattern="^[A-Fa-f]$")]
ExitRule = Literal["stand-side", "first", "shortest"]


class TaxiSettings(Section):
    """How aircraft move on taxiways, and how far apart they keep."""

    straight_mps: float = Field(
        default=14.0,
        ge=0.5,
        le=30,
        description="Top speed on a straight taxiway, in m/s (fitted to EUROCONTROL's taxi "
        "times, up to that of the quickest fifth of Barcelona's tracks). Heavies take 90% of each "
        "speed, and the A380 85% (assumed).",
    )
    turn_mps: float = Field(
        default=5.0, ge=0.5, le=30, description="Speed in a turn, in m/s (Barcelona's tracks)."
    )
    apron_mps: float = Field(
        default=6.5,
        ge=0.5,
        le=30,
        description="Speed on apron lanes and lead-ins, in m/s (Barcelona's tracks).",
    )
    tow_mps: float = Field(
        default=5.0,
        ge=0.5,
        le=30,
        description="A tow's straight speed, in m/s. Its others are in proportion (assumed).",
    )
    turn_radius_m: float = Field(
        default=45.0, ge=0, le=500, description="Radius of a turn, in metres (assumed)."
    )
    max_turn_deg: float = Field(
        default=150.0,
        gt=0,
        le=180,
        description="Sharpest legal turn, in degrees: back from a 30° rapid exit (assumed).",
    )
    acceleration_mps2: float = Field(
        default=0.45,
        ge=0.05,
        description="Acceleration, in m/s² (the briskest fifth of Barcelona's tracks).",
    )
    braking_mps2: float = Field(
        default=0.9,
        ge=0.05,
        description="Deceleration, in m/s² (the briskest fifth of Barcelona's tracks).",
    )
    pace_sd: float = Field(
        default=0.1,
        ge=0,
        le=0.5,
        description="Standard deviation of the log of a flight's pace (assumed).",
    )
    separation_m: float = Field(
        default=0.0,
        ge=0,
        le=500,
        description="Least distance between aircraft centres in any direction, in metres, beyond "
        "what their shapes need. 0 for none.",
    )
    wingtip_m: float = Field(
        default=11.0,
        ge=0,
        le=100,
        description="Wingtip clearance, in metres. Up to 11, small aircraft and aprons keep their "
        "lower standard (ICAO Annex 14, table 3-1). More applies to all.",
    )
    reroute_after_s: float = Field(
        default=60.0,
        gt=0,
        description="Seconds at a standstill after which the controller looks for another route "
        "(assumed).",
    )
    patience_s: float = Field(
        default=120.0, gt=0, description="Seconds of waiting that earn the right of way (assumed)."
    )
    exit: ExitRule = Field(
        default="stand-side",
        description="Which of the exits that its type can stop by a landing takes: the first on "
        "the `stand-side` of the runway, if there is one (assumed); the `first` on either side; or "
        "the one with the `shortest` way to its stand, preferring that side.",
    )


class PaceSettings(Section):
    """Who taxis quicker or slower than usual. Each factor multiplies all of a flight's speeds."""

    by_class: dict[CodeLetter, Pace] = Field(
        default_factory=dict, description="Factors by size class, from `A` to `F`."
    )
    by_airline: dict[str, Pace] = Field(
        default_factory=dict,
        description="Factors by airline: the code that a flight's name begins with, as in `SIA`.",
    )


class StandSettings(Section):
    """Pushback, engine start and the time on a stand."""

    on_stand_s: Seconds = Field(
        default=90.0,
        description="Seconds from off-block until the pushback begins, which block nobody "
        "(fitted to EUROCONTROL's taxi times).",
    )
    on_stand_sd: float = Field(
        default=0.0, ge=0, le=1, description="Standard deviation of the log of that time."
    )
    on_stand_by_sector_s: dict[str, Seconds] = Field(
        default_factory=dict, description="Seconds on the stand, by sector of `stands.csv`."
    )
    on_stand_extra_by_class_s: dict[CodeLetter, ExtraSeconds] = Field(
        default_factory=dict, description="Seconds more on the stand, or fewer, by size class."
    )
    on_stand_extra_by_airline_s: dict[str, ExtraSeconds] = Field(
        default_factory=dict, description="Seconds more on the stand, or fewer, by airline."
    )
    pushback_mps: float = Field(
        default=1.5, ge=0.1, le=30, description="Pushback speed, in m/s (Barcelona's tracks)."
    )
    engine_start_s: float = Field(
        default=150.0,
        ge=0,
        le=3600,
        description="Seconds of engine start, in the lane after pushback (Barcelona's tracks).",
    )
    engine_start_sd: float = Field(
        default=0.25,
        ge=0,
        le=1,
        description="Standard deviation of the log of engine start time (assumed).",
    )
    engine_start_by_sector_s: dict[str, Seconds] = Field(
        default_factory=dict, description="Seconds of engine start, by sector of `stands.csv`."
    )
    engine_start_extra_by_class_s: dict[CodeLetter, ExtraSeconds] = Field(
        default_factory=dict, description="Seconds more of engine start, or fewer, by size class."
    )
    parking_s: Seconds = Field(
        default=35.0,
        description="Seconds from reaching the stand to in-block (fitted to "
        "EUROCONTROL's taxi times).",
    )
    parking_by_sector_s: dict[str, Seconds] = Field(
        default_factory=dict, description="Seconds to park, by sector of `stands.csv`."
    )
    min_turnaround_s: float = Field(
        default=900.0, ge=0, description="Least seconds from in-block to off-block (assumed)."
    )
    dwell_s: float = Field(
        default=1800.0,
        ge=0,
        description="Seconds on stand for a flight outside any turnaround (assumed).",
    )
    max_wait_s: float = Field(
        default=600.0,
        ge=0,
        description="Seconds that an arrival waits for a stand in its own sector (assumed).",
    )

    def engine_start_in_s(self, sector: str) -> float:
        return self.engine_start_by_sector_s.get(sector, self.engine_start_s)


class RunwaySettings(Section):
    """The runways in use, and the separation on them."""

    arrive: tuple[str, ...] = Field(default=(), description="Landing runways.")
    depart: tuple[str, ...] = Field(default=(), description="Take-off runways.")
    arrival_spacing_nm: float = Field(
        default=3.0,
        ge=0,
        le=50,
        description="Least nautical miles between landings (ICAO Doc 4444, 8.7.3.2).",
    )
    departure_interval_s: float = Field(
        default=80.0, ge=0, le=3600, description="Least seconds between lift-offs (assumed)."
    )
    line_up_s: float = Field(
        default=10.0, ge=0, le=600, description="Seconds on the runway before the roll (assumed)."
    )
    landing_sd: float = Field(
        default=0.1,
        ge=0,
        le=0.5,
        description="Standard deviation of the log of the landing distance (assumed).",
    )
    departure_interval_by_runway_s: dict[str, Seconds] = Field(
        default_factory=dict, description="Least seconds between lift-offs, for single runways."
    )
    landing_delay_s: Seconds = Field(
        default=0.0, description="Seconds that each landing adds to the interval between take-offs."
    )
    landing_delay_by_runway_s: dict[str, Seconds] = Field(
        default_factory=dict, description="`landing_delay_s` for single runways, in seconds."
    )
    landing_occupancy_s: Seconds = Field(
        default=0.0, description="Least seconds for which a landing keeps the runway."
    )
    crossing_wait_s: Seconds = Field(
        default=0.0, description="Least seconds at a holding point before crossing."
    )
    lift_off_margin_s: Seconds = Field(
        default=35.0,
        description="Least seconds from a lift-off until the next landing on that runway crosses "
        "the threshold: 1.3 miles of final approach (assumed).",
    )
    crossing_margin_s: Seconds = Field(
        default=10.0,
        description="Least seconds from the end of a crossing, at the far holding point, until the "
        "next landing crosses the threshold (assumed).",
    )

    wake: Literal["icao", "recat-eu", "faa-cwt"] = Field(
        default="icao",
        description="The wake table: `icao` (J, H, M, L; assumed), `recat-eu` (A to F) or "
        "`faa-cwt` (A to I). The last two sort types by mass and wingspan.",
    )
    wake_categories: dict[str, str] = Field(
        default_factory=dict,
        description="Wake categories by aircraft type. New ones allow a table of your own.",
    )
    wake_arrival_nm: dict[str, Annotated[float, Field(ge=0, le=50)]] = Field(
        default_factory=dict,
        description="Your own landing gaps in nautical miles, by leader and follower, as in `H-M`.",
    )
    wake_departure_s: dict[str, Seconds] = Field(
        default_factory=dict,
        description="Your own take-off gaps in seconds. Starting further along the runway adds 60.",
    )

    close_parallel_m: float = Field(
        default=760.0,
        ge=0,
        description="Parallel runways nearer than this, in metres, share their separations (ICAO "
        "Doc 4444, 5.8.3.1 and 8.7.3.4.1).",
    )
    independent_parallel_m: float = Field(
        default=1035.0,
        ge=0,
        description="Landings on parallel runways nearer than this, in metres, keep "
        "`diagonal_spacing_nm` (ICAO Annex 14, 3.1.12).",
    )
    diagonal_spacing_nm: float = Field(
        default=1.0,
        ge=0,
        le=5,
        description="Least nautical miles between aircraft on such dependent approaches (FAA JO "
        "7110.65, 5-9-6, for centre lines 760 to 1,100 m apart).",
    )
    dependent: tuple[str, ...] = Field(
        default=(), description="Runways that have one roll at a time among them."
    )
    intersections: tuple[str, ...] = Field(
        default=(), description="Taxiways or nodes where a take-off may also begin."
    )
    departure_routes: Weights = Field(
        default=(),
        description="Names and weights, drawn by `traffic.seed` for departures that name none.",
    )
    same_route_interval_s: float = Field(
        default=120.0,
        ge=0,
        le=3600,
        description="Least seconds between lift-offs on one departure route (ICAO Doc 4444, "
        "5.6.2).",
    )
    same_route_interval_by_route_s: dict[str, Seconds] = Field(
        default_factory=dict, description="`same_route_interval_s` for single routes, in seconds."
    )
    resequence: int = Field(
        default=3,
        ge=0,
        le=20,
        description="How often a departure may be overtaken by one that can lift off sooner "
        "(assumed). With 0, all use one holding point, in turn.",
    )

    def departure_interval_on_s(self, runway: str) -> float:
        return self.departure_interval_by_runway_s.get(runway, self.departure_interval_s)

    def same_route_interval_on_s(self, route: str) -> float:
        return self.same_route_interval_by_route_s.get(route, self.same_route_interval_s)

    def landing_delay_on_s(self, runway: str) -> float:
        return self.landing_delay_by_runway_s.get(runway, self.landing_delay_s)


class SectorSettings(Section):
    """How stands are clustered into apron sectors."""

    segment_m: float = Field(
        default=40.0, ge=10, description="Metres into which apron paths are cut (assumed)."
    )
    delta_m: float = Field(
        default=100.0,
        gt=0,
        description="Segments this many metres apart are not alike (Yang et al. 2021).",
    )
    eps: float = Field(
        default=0.5, gt=0, lt=1, description="DBSCAN's radius, in 1 − score (assumed)."
    )
    min_samples: int = Field(
        default=3, ge=1, description="DBSCAN's least cluster, in stands (assumed)."
    )
    max_detour: float = Field(
        default=0.03,
        ge=0,
        description="Share by which a sector's routes may lengthen trips (assumed).",
    )
    max_spread_m: float = Field(
        default=300.0,
        ge=0,
        description="Most metres between the places where a sector meets the through taxiways "
        "(assumed).",
    )


class ReplaySettings(Section):
    """What a replay records in the folder that it writes."""

    fitted_to: str = Field(
        default="",
        description="The observed flights that the settings were fitted to. Reports then call "
        "them fitted.",
    )


class Settings(Section):
    """Every section of a scenario's settings."""

    taxi: TaxiSettings = TaxiSettings()
    pace: PaceSettings = PaceSettings()
    stands: StandSettings = StandSettings()
    runways: RunwaySettings = RunwaySettings()
    traffic: TrafficSettings = TrafficSettings()
    flights: FlightsSettings = FlightsSettings()
    gis: GisSettings = GisSettings()
    sectors: SectorSettings = SectorSettings()
    study: StudySettings = StudySettings()
    joint: JointSettings = JointSettings()
    replay: ReplaySettings = ReplaySettings()

    layout: LayoutSettings = LayoutSettings()
    closures: what_ifs.ClosureSettings = what_ifs.ClosureSettings()
    runway_change: what_ifs.RunwayChangeSettings = what_ifs.RunwayChangeSettings()
    low_visibility: what_ifs.LowVisibilitySettings = what_ifs.LowVisibilitySettings()
    deicing: what_ifs.DeicingSettings = what_ifs.DeicingSettings()
    ground_stop: what_ifs.GroundStopSettings = what_ifs.GroundStopSettings()
    metering: what_ifs.MeteringSettings = what_ifs.MeteringSettings()
