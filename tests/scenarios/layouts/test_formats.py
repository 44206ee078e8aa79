import gzip

import pytest

from scenarios.errors import InputError
from tests.scenarios.layouts.drawing import FORMATS, Drawing, drawn, length_m, read, trip


@pytest.mark.parametrize("form", FORMATS)
def test_every_format_gives_the_airport_as_drawn(tmp_path, form):
    layout = read(tmp_path, FORMATS[form](Drawing()))
    airport = layout.airport

    def places(nodes):
        return [drawn(airport, airport.node[node].xy) for node in nodes]

    stands = {stand.name: places([stand.node])[0] for stand in airport.stands}
    assert (stands, layout.dropped_stands) == (Drawing().stands, 0)
    assert places(airport.runway["09"].exits) == [(1800, 0), (3000, 0)]
    assert places(airport.runway["09"].entries) == [(0, 0)]
    assert places(airport.runway["27"].entries) == [(3000, 0)]
    assert length_m(trip(layout, "departure", "1", "09")) == 70 + 100 + 200 + 1200 + 200
    assert length_m(trip(layout, "arrival", "5", "09")) == 400 + 100 + 70
    assert sum(node.holding_point for node in airport.nodes) == 3
    assert "runway" not in {link.kind for link in airport.links}


@pytest.mark.parametrize("form", [form for form in FORMATS if form != "painted"])
def test_a_one_way_lane_is_taken_one_way(tmp_path, form):
    drawing = Drawing(one_way=("L",))
    drawing.taxiways["L"][2:2] = [(x, 400) for x, _ in drawing.stands.values()]
    layout = read(tmp_path, FORMATS[form](drawing))
    assert length_m(trip(layout, "arrival", "5", "09")) == 200 + 600 + 200 + 500 + 70


@pytest.fixture(scope="module", params=FORMATS)
def accented(request, tmp_path_factory):
    """A file with a stand called Zürich, and its layout when it is saved as plain UTF-8."""
    drawing = Drawing()
    drawing.stands["Zürich"] = drawing.stands.pop("3")
    text = FORMATS[request.param](drawing)
    return text, read(tmp_path_factory.mktemp("plain"), text)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: gzip.compress(text.encode()),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: ("\n\n" + text).replace("\r", "").replace("\n", "\r").encode("cp1252"),
    ],
    ids=["gzip", "mark", "utf-16", "code page"],
)
def test_packing_and_encoding_change_nothing(tmp_path, accented, save):
    text, plain = accented
    assert "Zürich" in plain.airport.stand
    assert read(tmp_path, save(text)) == plain


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("flight,kind,time\n", "not a known kind of layout"),
        ("<html><body/></html>", "<html> is not a layout"),
        ('{"type": "Topology"}', 'neither "elements"'),
        ('{"elements": [], "remark": "runtime error: timed out"}', "Overpass did not finish"),
        (Drawing().thresholds(), "Give the groundnet.xml"),
        (b"\0\0\0\r\n\tOSMHeader", "PBF is not read"),
        (gzip.compress(Drawing().apt().encode())[:-30], "cut short"),
        (Drawing().groundnet()[:-30], r"row \d+: the XML is broken"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_what_is_not_a_layout_is_refused_with_the_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=f"XTST.layout.*{cause}"):
        read(tmp_path, content)
