import numpy as np
import pytest
from openpyxl import Workbook

from airside.hitl.sheet import read_sheet
from scenarios.errors import InputError


@pytest.fixture
def read(tmp_path):
    def run(lines, encoding="utf-8", **more):
        (tmp_path / "trial.csv").write_bytes("\r\n".join(lines).encode(encoding))
        return read_sheet(tmp_path / "trial.csv", **more)

    return run


def same(a, b):
    return np.array_equal(list(a.measures.values()), list(b.measures.values()))


def test_a_european_spreadsheet_with_a_title_and_remarks_reads_the_same(read, made_up):
    lines = [line.replace(",", ";").replace(".", ",") for line in made_up[1:]]
    lines = [f"{i % 2 + 1};{line};ok, müde" for i, line in enumerate(lines)]
    lines[7] = lines[7].replace("S2", " s02").replace("fixed", "Fixed")
    head = ["Tower trial", "", "Phase;Participant;SCENARIO;Routing;RSME;Conflicts;Mood"]
    sheet = read([*head, *lines, ";Mean;;;41,2;14"], "utf-16")
    assert list(sheet.measures) == ["RSME", "Conflicts"]
    assert same(sheet, read(made_up))
    assert '"Mood" is not numbers' in sheet.warnings[0]
    assert "row 64 has no scenario" in sheet.warnings[1]


def test_the_sheets_of_a_workbook_are_read_together(read, made_up, tmp_path):
    book = Workbook()
    book.active.append(["Read me"])
    for name, lines in (("week 1", made_up[1:31]), ("week 2", made_up[31:])):
        page = book.create_sheet(name)
        for line in (made_up[0], *lines):
            page.append(line.split(","))
    book.save(tmp_path / "trial.xlsx")
    assert same(read_sheet(tmp_path / "trial.xlsx"), read(made_up))


def test_durations_and_units_are_read_but_never_mixed(read):
    lines = ["subject,scenario,strategy,taxi,late", "1,A,x,6:17,5%", "1,A,y,1:00:01,7.5 %"]
    lines += ["2,A,x,0:59.5,0%", "2,A,y,10:00,1%"]
    found = {name: values.ravel().tolist() for name, values in read(lines).measures.items()}
    assert found == {"taxi": [377, 3601, 59.5, 600], "late": [5, 7.5, 0, 1]}
    with pytest.raises(InputError, match='row 5: late must be a number, not "1 min"'):
        read([lines[0], "1,A,x,1,5", "1,A,y,1,7", "2,A,x,1,3", "2,A,y,1,1 min"])


@pytest.mark.parametrize(
    ("row", "text", "message"),
    [
        (9, "", 'subject "S2", scenario "D", strategy "fixed" has no row'),
        (9, "S2,D,fixed,n/a,11", r'"S2", scenario "D", strategy "fixed" has no rsme \(row 9\)'),
        (9, "s2,A,fixed,40,11", r'row 9: subject "S2", scenario "A", .* repeats row 8'),
        (9, "S2,D,fixde,40,11", 'Only row 9 has strategy "fixde". Did you mean "fixed"'),
        (9, "S2,D,fixed,4O,11", 'row 9: rsme must be a number, not "4O"'),
        (9, "S2,D,fixed,inf,11", "row 9: rsme must be a number"),
        (9, "S2,D,fixed,40,5,11", "row 9: it has 6 cells"),
        (9, ",D,fixed,40,11", "row 9: subject is blank"),
        (1, "who,scenario,strategy,rsme,conflicts", "has no column for subject"),
        (1, "subject,scenario,strategy,rsme,rsme", 'two columns are headed "rsme"'),
    ],
)
def test_a_fault_is_named_with_its_place(read, made_up, row, text, message):
    with pytest.raises(InputError, match=f"(?s)trial.csv.*{message}"):
        read([*made_up[: row - 1], text, *made_up[row:]])
