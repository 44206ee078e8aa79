from dataclasses import replace

import numpy as np
import pytest

from calibration.replay.lone_trips import Legs, LoneTrips, SpeedNetworks
from calibration.replay.runs import Replayer, stratified_draws
from calibration.replay.surrogate import Surrogate
from scenarios.aircraft.catalogue import TYPES
from scenarios.mapper import in_turn
from scenarios.route_files.flown import flown_paths
from scenarios.settings.root import Settings
from tests.airfields import NO_ROUTES, arrival, departure, loop, scenario, single_lane


def replayer(field, flights, settings=()):
    case = scenario(field, flights, settings)
    flown = flown_paths(case.network, NO_ROUTES, case.flights)
    return Replayer(replace(case, flights=flown.flights), NO_ROUTES, flown.paths)


def records(field, flights, settings=()):
    return replayer(field, flights, settings).replicate(range(len(flights)), "0", 1)[0]


def test_a_flight_takes_the_route_that_its_row_gives():
    by_bypass = "exit in b0 b1 north l0"
    flights = [arrival("own", 0, "S0", route=by_bypass), arrival("usual", 9000, "S1")]
    flights += [departure("own", 18000, "S0", route="l0 north b1 b0 south out entry")]
    flights += [departure("usual", 27000, "S0")]
    own_in, _, own_out, usual_out = records(single_lane(bypass=True), flights)
    assert own_in.route == by_bypass
    assert own_out.length_m - usual_out.length_m == pytest.approx(400)


@pytest.mark.parametrize("route", ["in exit", "in b0 b1", "K9"])
def test_a_route_that_cannot_be_followed_is_a_fault_and_not_an_error(route):
    case = scenario(single_lane(bypass=True), [arrival("A", 0, "S0", route=route)])
    flown = flown_paths(case.network, NO_ROUTES, case.flights)
    assert list(flown.faults) == [0]
    assert not flown.paths


def test_a_flight_has_its_observed_stand_even_if_that_seems_taken():
    first, second = records(loop(), [arrival("A", 0, "S3"), arrival("B", 600, "S3")])
    assert (second.stand, second.start_s, second.taxi_s) == ("S3", 600, pytest.approx(first.taxi_s))


def test_an_observed_landing_is_not_held_back_for_spacing():
    assert records(loop(), [arrival("A", 0, "S9"), arrival("B", 70, "S3")])[1].start_s == 70


def test_nor_is_it_held_back_for_the_wake_of_a_heavy():
    heavy = arrival("A", 0, "S9", aircraft=TYPES["B77W"])
    assert records(loop(), [heavy, arrival("B", 90, "S3")])[1].start_s == 90


def test_stands_that_the_table_left_blank_are_dealt_again_in_each_run():
    flights = [arrival(f"A{i}", 900 * i, f"S{i}", stand_assumed=i > 1) for i in range(8)]
    flights[2] = replace(flights[2], listed_stand="S99")
    runs = replayer(loop(), flights).replicate(range(8), "0", 9)
    stands = [{run[i].stand for run in runs} for i in range(8)]
    assert stands[:3] == [{"S0"}, {"S1"}, {"S2"}]
    assert all(len(own) > 1 and own <= {"S3", "S4", "S5", "S6", "S7"} for own in stands[3:])


def test_taxi_out_runs_from_the_observed_off_block_even_if_the_lane_is_blocked():
    _, held = records(single_lane(), [departure("A", 0, "S1"), departure("B", 10, "S1")])
    assert held.apron_delay_s > 60
    assert held.end_s - held.taxi_s == pytest.approx(10)


def test_a_queue_carries_over_midnight():
    flights = [departure(f"D{i}", 86_300 + 20 * i, f"S{11 - i}") for i in range(8)]
    runs = replayer(loop(), flights)
    by_day = runs.taxi_s(range(8), ["0"], in_turn, "")[0]
    assert by_day == pytest.approx([record.taxi_s for record in runs.run(flights, "0").flights])


def test_the_surrogate_agrees_with_the_simulator_on_a_mixed_runway():
    flights = [departure(f"D{i}", 30 * i, f"S{11 - i}") for i in range(8)]
    flights += [arrival(f"A{i}", 330 + 200 * i, f"S{i}") for i in range(4)]
    runs = replayer(loop(), flights, {"runways.landing_delay_s": 70})
    case = runs.scenario
    trips = LoneTrips(Legs(runs, case.flights), SpeedNetworks(case.network), {})
    surrogate_s = Surrogate(trips, case.settings.runways, 0).taxi_s(case.settings)[0]
    assert surrogate_s.mean() == pytest.approx(
        runs.taxi_s(range(12), ["0"], in_turn, "").mean(), 0.1
    )


def test_a_prediction_is_close_to_the_true_median():
    flights = [arrival(f"A{i}", 900 * i, "S11") for i in range(30)]
    runs = replayer(loop(), flights, {"taxi.pace_sd": 0.25})
    times_s = [each.record.taxi_s for each in runs.predict(range(30), 0, 15, in_turn)]
    assert np.std(times_s) < 0.02 * np.mean(times_s)  # 0.07 with independent replications


def test_each_stratified_replication_has_ordinary_random_draws():
    for run in stratified_draws("key", 2000, 3, Settings()):
        slowness = np.array([1 / draws.pace for draws in run])
        assert (slowness.mean(), np.log(slowness).std()) == pytest.approx((1, 0.1), abs=0.01)
