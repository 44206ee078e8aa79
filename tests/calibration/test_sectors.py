from dataclasses import replace

import numpy as np
import pytest

from calibration.sectors import find_sectors
from calibration.similarity import path_scores, segment_distance_m, segments_of
from scenarios.load import load
from tests.airfields import RUNWAY_09, airport, arrival, departure, loop, scenario


@pytest.mark.parametrize(
    ("short", "perpendicular", "parallel", "angle"),
    [
        ([(0, 0), (100, 0)], 0, 0, 0),
        ([(20, 10), (60, 40)], (10**2 + 40**2) / 50, 20, 30),
        ([(60, 10), (20, 10)], 10, 20, 40),  # against it, so its whole length
    ],
)
def test_segment_distance_is_the_mean_of_three_worked_by_hand(
    short, perpendicular, parallel, angle
):
    a, b = np.array(short, dtype=float), np.array([(0.0, 0.0), (100.0, 0.0)])
    expected = (perpendicular + parallel + angle) / 3
    assert segment_distance_m(a, b) == segment_distance_m(b, a) == pytest.approx(expected)


def test_scores_do_not_depend_on_how_a_path_was_drawn():
    lines = [
        [(0, 0), (400, 0)],
        [(0, 0), (1, 0), (7, 0), (390, 0), (400, 0)],
        [(200, 0), (400, 0)],
        [(0, 900), (400, 900)],
    ]
    scores = path_scores([segments_of(line, 40) for line in lines], delta_m=100)
    assert scores[0] == pytest.approx([1, 1, 0.5, 0])


def test_nanjings_six_aprons_are_found_without_being_told():
    nanjing = load("zsnj")
    assert not any(stand.sector for stand in nanjing.airport.stands)
    sectors = find_sectors(nanjing)
    assert [{stand[0] for stand in sector.stands} for sector in sectors] == [{n} for n in "123456"]
    assert [sector.gateways for sector in sectors] == [
        (n,) for n in ("17", "13", "21", "25", "2", "31")
    ]


def test_sectors_named_by_hand_stand_and_the_rest_are_clustered():
    field = loop(6)
    named = [replace(s, sector="1") if s.name in ("S0", "S5") else s for s in field.stands]
    flights = [arrival("A", 0, "S0"), departure("D", 0, "S1")]
    by_hand, *others = find_sectors(scenario(replace(field, stands=tuple(named)), flights))
    assert (by_hand.name, by_hand.stands) == ("1", ("S0", "S5"))
    assert sorted(stand for sector in others for stand in sector.stands) == ["S1", "S2", "S3", "S4"]
    assert "1" not in [sector.name for sector in others]


def test_a_sector_that_one_gateway_would_serve_badly_is_split():
    # A U-shaped lane with a gateway at each end, and stands on both of its arms.
    places = {"exit": (2000, 0), "in": (2000, 300), "out": (0, 300), "entry": (0, 0)}
    places |= {"by": (1000, 200), "by2": (1100, 150)}
    places |= {
        f"{side}{i}": (x, 300 + 60 * i) for side, x in (("a", 1000), ("b", 1120)) for i in range(5)
    }

    chains = "exit>in>b0>by>out>entry in>by2>a0>out a0-a1-a2-a3-a4-b4-b3-b2-b1-b0"
    stands = {
        f"{n.upper()}": (n, (x - 50, y)) for n, (x, y) in places.items() if n[1:] in set("1234")
    }
    case = [arrival("A", 0, "A1"), departure("D", 0, "B1")]

    def count(**rules):
        settings = {f"sectors.{key}": value for key, value in rules.items()}
        return len(
            find_sectors(scenario(airport(places, chains, [RUNWAY_09], stands), case, settings))
        )

    assert count(eps=0.99, max_detour=10) == 1
    assert count(eps=0.99) > 1
    assert count(eps=0.99, max_detour=10, max_spread_m=50) > 1
