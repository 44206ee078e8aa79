import re
from collections import defaultdict

import numpy as np
import pytest
from scipy.sparse import csr_array

from routing.assignment import assign
from routing.frank_wolfe import Problem, solve
from routing.incidence import incidence_of
from routing.path_growth import system_optimum
from routing.starts import steady_paths
from scenarios.errors import InputError


def two_links(time, **more):
    return Problem(incidence_of([[0], [1]], 2), np.array([0, 0]), time, np.zeros(2), **more)


def pigou(x):
    return np.array([1.0, 0.0]) + np.array([0.0, 1.0]) * x


def test_flows_follow_marginal_cost_and_not_the_users_own():
    solution = solve(two_links(pigou), np.array([[1.0]]), gap=1e-9)
    assert solution.flows[0] == pytest.approx([0.5, 0.5], abs=1e-3)  # selfish flows are 0 and 1
    assert solution.totals[0] == pytest.approx(0.75)


def test_any_cost_function_will_do():
    solution = solve(two_links(lambda x: np.exp(x * [1, 2])), np.array([[3.0]]), gap=1e-9)
    assert solution.flows[0] == pytest.approx([2, 1], abs=1e-3)


def test_each_window_is_solved_for_its_own_demand():
    solution = solve(two_links(pigou), np.array([[0.2], [0.0], [3.0]]), gap=1e-9)
    assert solution.flows == pytest.approx(np.array([[0, 0.2], [0, 0], [2.5, 0.5]]), abs=1e-3)


def test_stopping_short_shows_in_the_gap():
    problem = Problem(incidence_of([[0], [1], [2]], 3), np.zeros(3, int), np.exp, np.zeros(3))
    short, long = (solve(problem, np.array([[6.0]]), iterations=count) for count in (1, 500))
    assert short.gaps[0] > 0.1
    assert long.gaps[0] <= 1e-4
    assert long.history[0] > long.history[-1] == pytest.approx(long.gaps[0])


def test_a_full_link_sends_the_rest_the_long_way():
    problem = two_links(lambda x: x * 0 + [1.0, 5.0], capacity=np.array([4.0, 10.0]))
    solution = solve(problem, np.array([[3.0], [7.0], [20.0]]))
    assert solution.flows[:2] == pytest.approx(np.array([[3, 0], [4, 3]]), abs=0.03)
    assert solution.fits.tolist() == [True, True, False]
    assert solution.flows[2].sum() == pytest.approx(20)


def test_a_second_start_escapes_a_local_optimum():
    # Two opposed flows, each with two ways. They meet if both take the same one.
    meetings = 100.0 * np.array([[0, 0, 1, 0], [0, 0, 0, 1], [1, 0, 0, 0], [0, 1, 0, 0]])
    base = np.array([10.0, 11.0, 10.0, 30.0])
    problem = Problem(csr_array((4, 0)), np.array([0, 0, 1, 1]), np.abs, base, meetings=meetings)
    demand, trapped = csr_array(np.array([[1.0, 1.0]] * 3)), np.array([0, 3])
    assert assign(problem, demand, [trapped]).totals == pytest.approx([40] * 3)
    steady = steady_paths(problem, demand, seed=0)
    assert steady.tolist() == [1, 2]
    assert assign(problem, demand, [trapped, steady]).totals == pytest.approx([21] * 3)


def test_a_long_schedule_in_batches_gives_each_window_its_own_answer(monkeypatch):
    monkeypatch.setattr("routing.assignment.BATCH_CELLS", 6)
    amounts = np.random.default_rng(0).integers(1, 9, (50, 1)).astype(float)
    result = assign(two_links(pigou), csr_array(amounts), [np.array([0])])
    assert result.flows.sum(axis=1) == pytest.approx(amounts[:, 0])
    assert result.totals == pytest.approx(amounts[:, 0] - 0.25, rel=1e-3)


def test_braess_costs_498_and_its_bridge_stays_empty():
    links = [(1, 3), (1, 4), (3, 2), (3, 4), (4, 2)]
    best = system_optimum(
        links, lambda x: np.array([0, 50, 50, 10, 0]) + x * [10, 1, 1, 1, 10], {(1, 2): 6}, gap=1e-4
    )
    assert best.total == pytest.approx(498, rel=1e-4)
    assert best.link_flows[3] == pytest.approx(0, abs=0.01)


def test_parallel_links_are_not_added_together():
    best = system_optimum([("a", "b"), ("a", "b")], pigou, {("a", "b"): 1})
    assert best.link_flows == pytest.approx([0.5, 0.5], abs=0.01)


def test_a_pair_with_no_path_is_named():
    with pytest.raises(InputError, match="from b to a"):
        system_optimum([("a", "b")], np.abs, {("b", "a"): 1})


@pytest.mark.parametrize(
    ("name", "total"), [("Braess", 498), ("SiouxFalls", 7_194_262), ("Anaheim", 1_395_015)]
)
def test_published_networks_reach_their_system_optimum(data, name, total):
    text = (data / "tntp" / f"{name}_net.tntp").read_text()
    rows = np.array([line.split()[:7] for line in re.findall(r"^\s*\d.*", text, re.M)], float)
    tails, heads, capacity, _, free, b, power = rows.T
    trips = {}
    for block in (data / "tntp" / f"{name}_trips.tntp").read_text().split("Origin")[1:]:
        for end, amount in re.findall(r"(\d+)\s*:\s*([\d.]+)", block):
            trips[int(block.split()[0]), int(end)] = float(amount)
    best = system_optimum(
        list(zip(tails, heads, strict=True)),
        lambda x: free * (1 + b * (x / capacity) ** power),
        trips,
        no_through=range(1, int(re.search(r"THRU NODE> (\d+)", text)[1])),
        gap=4e-5,
        rounds=2000,
    )
    assert best.total == pytest.approx(total, rel=1e-4)
    by_paths = defaultdict(float)
    for ends, paths in best.path_flows.items():
        assert sum(paths.values()) == pytest.approx(trips[ends])
        for path, flow in paths.items():
            for link in path:
                by_paths[link] += flow
    assert [by_paths[i] for i in range(len(rows))] == pytest.approx(best.link_flows, abs=1e-6)
