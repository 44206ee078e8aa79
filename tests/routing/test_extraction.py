import numpy as np
import pytest
from scipy.sparse import csr_array

from routing.assignment import assign
from routing.extraction import extract
from routing.frank_wolfe import Problem
from routing.surface import Surface
from scenarios.routes import Pair, Route
from scenarios.study_settings import StudySettings

PAIR = Pair("arrival", "09", "exit", "1")


def published(base_s, meetings_s, windows, **rules):
    """One pair's routes, each of which meets the flights of some other pairs.

    A window gives the pair's own flights, and then the others'.
    """
    count, others = np.shape(meetings_s)
    meetings = np.block(
        [
            [np.zeros((count, count)), np.array(meetings_s)],
            [np.array(meetings_s).T, np.zeros((others, others))],
        ]
    )
    pair_of = np.array([0] * count + list(range(1, others + 1)))
    base = np.array([*base_s, *[300.0] * others])
    problem = Problem(csr_array((len(base), 0)), pair_of, np.abs, base, meetings=meetings)
    routes = (*(Route(f"r{i}", PAIR, (), (), 0) for i in range(count)), *[None] * others)
    demand, first = csr_array(np.array(windows, dtype=float)), problem.first_of_pair
    optimum = assign(problem, demand, [first])
    *_, kept = extract(Surface(problem, routes), demand, optimum, first, StudySettings(**rules))
    return {route.name: route.share for route in kept}


def test_a_rare_route_stays_if_its_windows_need_it():
    windows = [[2, 0]] * 97 + [[2, 2]] * 3
    assert published([300, 330], [[100], [0]], windows) == pytest.approx({"r0": 0.97, "r1": 0.03})


def test_a_common_route_goes_if_it_saves_next_to_nothing():
    assert published([300, 330], [[15.5], [0]], [[2, 0]] * 50 + [[2, 2]] * 50) == {"r0": 1}


def test_the_limit_on_routes_keeps_the_most_useful():
    case = [300, 310, 310], [[200, 50], [0, 50], [200, 0]], [[2, 0, 0], [2, 1, 0], [2, 0, 1]] * 9
    assert list(published(*case)) == ["r0", "r1", "r2"]
    assert list(published(*case, max_routes=2)) == ["r0", "r1"]
    assert published(*case, max_routes=1) == {"r0": 1}
