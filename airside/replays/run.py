"""From a scenario with observed flights to a calibrated one, and its predictions."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, timedelta

from airside.planning.stages import Stages
from airside.replays.fitted import fitted_settings
from airside.replays.record import ReplayRecord
from airside.replays.scores import scored_flights, scores_by_group, take_off_rates
from airside.replays.set_aside import set_aside_rows
from airside.replays.throughput import hourly_counts
from calibration.replay.fit import Fit, Fitter
from calibration.replay.runs import Replayer
from calibration.replay.screening import usable_taxi_times_s
from calibration.replay.split import date_at, split_flights, without_end_times
from scenarios.errors import InputError
from scenarios.files.write import space_separated
from scenarios.mapper import Mapper
from scenarios.model.flights import Flight, moved_to
from scenarios.model.routes import RouteSet
from scenarios.model.scenario import Scenario
from scenarios.route_files.flown import flown_paths
from scenarios.settings.overrides import changed
from scenarios.units import DAY_S

DEFAULT_REPLICATIONS = 15  # assumed
MAX_REPLICATIONS = 1000


def run_replay(
    scenario: Scenario,
    until: date | None,
    kept_keys: Collection[str],
    seed: int,
    replications: int | None,
    mapper: Mapper,
) -> ReplayRecord:
    """Fit to the flights up to `until`, predict the later ones, and score the predictions.

    The settings in `kept_keys` are not fitted.
    """
    if replications is None:
        replications = DEFAULT_REPLICATIONS
    if not 1 <= replications <= MAX_REPLICATIONS:
        raise InputError(
            f"--replications is {replications}. It must be from 1 to {MAX_REPLICATIONS:,}."
        )
    if "traffic.scale" in kept_keys:
        raise InputError("A replay needs the flights as they were observed. Leave out --scale.")
    flights = scenario.flights
    split = split_flights(scenario, until)
    earlier = [i for i, flight in enumerate(flights) if flight.time_s < split.from_s]
    # These are the only outcomes that reach the fit. The predictions see none at all.
    observed_s = usable_taxi_times_s(flights[: len(earlier)])
    if not observed_s:
        raise InputError(
            "No flight that is to be fitted taxied for 1 to 60 minutes. Check that time is landing "
            "or off-block, and that end_time is in-block or take-off."
        )

    blind = with_sectors(replace(scenario, flights=without_end_times(flights)), seed, mapper)
    routes = Stages(blind, seed, mapper).fixed  # which a flight's row may name
    flown = flown_paths(blind.network.whole, routes, blind.flights)
    blind = replace(blind, flights=flown.flights, routes=_not_to_infer_again(blind, len(earlier)))
    fit = Fitter(Replayer(blind, routes, flown.paths), observed_s, kept_keys, seed).fit(mapper)

    untimed = [i for i in earlier if flights[i].end_s is None and flights[i].kind != "tow"]
    later = range(len(earlier), len(flights))
    wanted = [*untimed, *later] if later else earlier
    predicted = fit.replayer.predict(wanted, seed, replications, mapper)
    predictions = dict(zip(wanted, predicted, strict=True))
    (earlier_taxi_s,) = fit.replayer.taxi_s(earlier, [f"{seed}/check"], mapper, "Fitted days")
    scored = scored_flights(scenario, predictions, split.from_s)
    return ReplayRecord(
        observed=scenario,
        calibrated=_calibrated_scenario(scenario, fit, split.from_s),
        seed=seed,
        replications=replications,
        fit_until=until,
        split=split,
        fit=fit,
        settings=fitted_settings(scenario.settings, fit),
        set_aside=set_aside_rows(scenario, split, fit, flown.faults),
        predictions=predictions,
        earlier_taxi_s=earlier_taxi_s.tolist(),
        scored=scored,
        scores=scores_by_group(scored),
        take_off_rates=take_off_rates(scenario, predictions),
        throughput=hourly_counts(scenario, predictions, split.from_s),
    )


def with_sectors(scenario: Scenario, seed: int, mapper: Mapper) -> Scenario:
    """Return the scenario with each stand's sector named, so that it holds under any traffic."""
    sectors = Stages(scenario, seed, mapper).sectors
    sector_of = RouteSet(tuple(sectors), ()).sector_of
    stands = tuple(
        replace(stand, sector=sector_of[stand.name]) for stand in scenario.airport.stands
    )
    return replace(scenario, airport=replace(scenario.airport, stands=stands))


def _not_to_infer_again(scenario: Scenario, fitted: int) -> RouteSet | None:
    """Return its routes, less those that were inferred for the runways of the fitted flights."""
    if scenario.routes is None:
        return None
    uses = {(flight.kind, flight.runway) for flight in scenario.flights[:fitted]}
    kept = tuple(
        route
        for route in scenario.routes.routes
        if route.confidence is None or (route.pair.kind, route.pair.runway) not in uses
    )
    return replace(scenario.routes, routes=kept)


def _with_route_spelt_out(flight: Flight, replayer: Replayer, index: int) -> Flight:
    """Return a flight that names a standard route with its nodes instead, as names may change."""
    path = replayer.paths.get(replayer.scenario.flights[index])
    if path is None or " " in flight.route:
        return flight
    return replace(flight, route=space_separated(replayer.scenario.network.nodes(path)))


def _calibrated_scenario(observed: Scenario, fit: Fit, split_s: float) -> Scenario:
    """Return the fitted settings and today's routes, with the busiest fitted day's traffic."""
    flights_by_day = Counter(observed.flights[i].time_s // DAY_S for i in fit.used_flights)
    ((busiest_day, _),) = flights_by_day.most_common(1)
    midnight_s = busiest_day * DAY_S
    flights = []
    for i, flight in enumerate(observed.flights):
        time_s = flight.time_s - midnight_s
        if not 0 <= time_s < DAY_S:
            continue
        end_s = None  # a predicted flight's outcome stays out of the calibrated scenario
        if flight.end_s is not None and flight.time_s < split_s:
            end_s = flight.end_s - midnight_s
        routed = _with_route_spelt_out(flight, fit.replayer, i)
        flights.append(replace(moved_to(routed, time_s), end_s=end_s))

    fitted = fit.replayer.scenario
    settings = changed(fitted.settings, "flights", starts_from_ends=True)
    settings = changed(settings, "replay", fitted_to=_describe_flights(observed, fit.used_flights))
    start = observed.start + timedelta(seconds=midnight_s)
    return replace(
        fitted,
        flights=tuple(flights),
        start=start,
        settings=settings,
        routes=fit.replayer.routes,
        skipped=(),
        notes=(),
    )


def _describe_flights(scenario: Scenario, indices: Sequence[int]) -> str:
    first = date_at(scenario, scenario.flights[indices[0]].time_s)
    last = date_at(scenario, scenario.flights[indices[-1]].time_s)
    days = f"{first}" if first == last else f"{first} to {last}"
    return f"{len(indices):,} flights of {days}"
