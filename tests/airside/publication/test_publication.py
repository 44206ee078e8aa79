import csv
import json
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from airside.publication.configurations import configurations
from airside.publication.files import charts_in, write_publication
from airside.publication.markdown import routes_markdown
from airside.publication.table import published_routes, route_table
from scenarios.errors import InputError
from scenarios.files.write import write_csv
from scenarios.load import load
from scenarios.model.airport import Link
from scenarios.model.joins import route_along
from scenarios.model.routes import ODPair, RouteSet, Sector
from scenarios.model.taxiway_names import taxiways_of
from scenarios.route_files.routes_json import trace
from scenarios.what_ifs.published import read_published
from tests.airfields import arrival, departure, scenario, single_lane

TYPED = """designator,from,to,taxiways,margin_s
IN1,RWY 09R,Apron C,M3 K3 A,
IN2,RWY 09R,Apron C,M3 K3 B W A,-12.5
OUT1,Apron D,RWY 09L,KD B K1,
"""


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    case, file = (
        load("hub", settings={"traffic.movements": 40}),
        tmp_path_factory.mktemp("hub") / "t",
    )
    file.write_text(TYPED)
    return case, read_published(file, case)[0]


@pytest.fixture
def edited(tmp_path):
    """Writes a set's table, changes cells of its first row, and reads it back."""

    def run(case, routes, **cells):
        rows, columns = route_table(case, published_routes(case, routes))
        write_csv(tmp_path / "routes.csv", [rows[0] | cells, *rows[1:]], columns)
        return read_published(tmp_path / "routes.csv", case, lambda _: routes.sectors)[0]

    return run


def lane(name):
    """Two ways to one apron, all of whose taxiways have this name. One link has a longer twin."""
    field = single_lane(3, bypass=True)
    twin = Link("twin", "south", "north", 1100.0, shape=((950, 800),))
    field = replace(field, links=tuple(replace(k, name=name) for k in (*field.links, twin)))
    case = scenario(field, [arrival("A", 0, "S0"), departure("D", 0, "S1")])
    pair = ODPair("arrival", "09", "exit", "=1")
    ways = {"main": ("south", ()), "bypass": ("b1", ()), "twin": ("south", ["twin"])}
    routes = [
        route_along(case.network, way, pair, trace(case.network, nodes, links), 1 / 3)
        for way, (node, links) in ways.items()
        for nodes in [["exit", "in", "b0", node, "north"]]
    ]
    sectors = Sector("=1", ("S1", "S0"), ("north",)), Sector("idle", ("S2",))
    return case, RouteSet(sectors, tuple(routes))


def test_a_row_gives_holding_points_crossings_and_limits(hub):
    rows = {row["designator"]: row for row in route_table(hub[0], published_routes(*hub))[0]}
    shown = ("from", "to", "taxiways", "holding_points", "crossings", "limits", "choice", "stands")
    assert [rows["IN2"][name] for name in shown] == [
        *("RWY 09R", "Apron C", "M3 K3 B W A", "K3 (RWY 09L/27R)", "RWY 09L/27R"),
        *("max wingspan 36 m (code C), max 25 kt on A", 2, "C1 to C14"),
    ]
    assert (rows["OUT1"]["holding_points"], rows["OUT1"]["crossings"]) == ("K1 (RWY 09L)", "")


def test_an_unedited_table_gives_the_same_set_with_its_margins(hub, edited):
    assert edited(*hub) == hub[1]
    assert [route.margin_s for route in hub[1].routes] == [None, -12.5, None]


@pytest.mark.parametrize("name", ["", "A", "Outer - 1, east"])
def test_so_it_does_where_taxiways_have_no_name_or_all_the_same(edited, name):
    case, routes = lane(name)
    assert len({route.links for route in routes.routes}) == 3
    assert edited(case, routes) == routes


def test_edited_taxiways_overrule_the_nodes_and_the_exit(hub, edited):
    route = edited(*hub, taxiways="m4, k4 - b - kc").routes[0]
    assert (route.name, route.taxiways, route.pair.point) == ("IN1", ("M4", "K4", "B", "KC"), "X4")


def test_provisional_names_can_be_edited_too(edited):
    case, routes = lane("")
    bypass = trace(case.network, routes.routes[1].nodes)
    names = " ".join(taxiways_of(case.network).along(bypass))
    assert "b1" in edited(case, routes, taxiways=names).routes[0].nodes


def test_nodes_edited_alone_overrule_the_taxiways(hub, edited):
    nodes = " ".join(hub[1].routes[1].nodes)
    assert edited(*hub, nodes=nodes).routes[0].taxiways == ("M3", "K3", "B", "W", "A")


def test_an_edited_apron_overrules_the_stands(hub, edited):
    routes = edited(*hub, to="Apron D")
    assert routes.routes[0].pair.sector == routes.sector_of["D1"] != routes.sector_of["C1"]


def test_an_illegal_edit_is_refused_although_the_nodes_are_legal(hub, edited):
    with pytest.raises(InputError, match=r'routes.csv, row 2, route "IN1": cannot go from M3 to A'):
        edited(*hub, taxiways="M3 A")


def test_each_runway_direction_is_a_configuration(hub, tmp_path):
    (tmp_path / "both.csv").write_text(TYPED + "IN3,RWY 27L,Apron C,M2 K2 A,\n")
    routes = read_published(tmp_path / "both.csv", hub[0])[0]
    titles = [each.title for each in configurations(hub[0], published_routes(hub[0], routes))]
    assert titles == ["Landing RWY 09R / Take-off RWY 09L", "Landing RWY 27L"]


def test_names_stay_text_in_markdown():
    case, routes = lane("<b>|*")
    charts = [(each, "chart.svg") for each in configurations(case, published_routes(case, routes))]
    assert r"| main | RWY 09 | Apron =1 | \<b\>\|\* | NIL |" in routes_markdown(
        case, routes, charts
    )


def test_the_files_tell_of_the_same_routes(hub, tmp_path):
    write_publication(tmp_path, *hub)
    with (tmp_path / "routes.csv").open(encoding="utf-8") as file:
        rows = [(row["designator"], row["taxiways"]) for row in csv.DictReader(file)]
    shapes = [
        f["properties"] for f in json.loads((tmp_path / "routes.geojson").read_text())["features"]
    ]
    assert [(shape["designator"], shape["taxiways"]) for shape in shapes] == rows
    (chart,) = charts_in(tmp_path)
    markdown = (tmp_path / "routes.md").read_text(encoding="utf-8")
    assert chart in markdown and all(f"| {taxiways} |" in markdown for _, taxiways in rows)
    words = {text.strip() for text in ElementTree.parse(tmp_path / chart).getroot().itertext()}
    assert {"IN1", "OUT1", "K3", "KD", "09R", "APRON C"} <= words
    assert (tmp_path / "routes.pdf").read_bytes().startswith(b"%PDF")
