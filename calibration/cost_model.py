"""All the cost curves of a scenario, fitted to the simulator."""

from statistics import fmean

from calibration.experiments import surface_windows
from calibration.runways import fit_runways
from calibration.surface_fits import fit_apron, fit_crossing, fit_opposing, flowing
from calibration.taxiways import fit_taxiway
from routing.aprons import Aprons
from routing.cost_file import layout_key
from routing.costs import CostModel
from scenarios.mapper import Mapper, in_turn
from scenarios.routes import RouteSet
from scenarios.scenario import Scenario


def fit_costs(
    scenario: Scenario, candidates: RouteSet, seed: int, mapper: Mapper = in_turn
) -> CostModel:
    """Each pair's first candidate is its usual route."""
    network, window_s = scenario.network, scenario.settings.study.window_s
    usual = RouteSet(candidates.sectors, tuple(own[0] for own in candidates.by_pair.values()))
    runways, envelopes = fit_runways(scenario, usual, seed, mapper)
    windows = flowing(surface_windows(scenario, candidates, seed, mapper))
    aprons = Aprons(network, scenario.flights)
    return CostModel(
        airport=scenario.airport.name,
        layout=layout_key(scenario),
        window_s=window_s,
        sectors=candidates.sectors,
        runways=runways,
        envelopes=envelopes,
        taxiway=fit_taxiway(scenario.settings, scenario.flights, seed, mapper),
        aprons=tuple(
            fit_apron(s.name, fmean(map(network.time_s, map(aprons.path, s.stands))), windows)
            for s in candidates.sectors
        ),
        opposing=fit_opposing(windows, window_s),
        crossing=fit_crossing(windows),
    )
