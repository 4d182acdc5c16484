"""Headers of several rows, and headers or units that come again further down."""

import pytest

from clausecheck.base.errors import InputError
from clausecheck.inputs.formats import delimited, encoding
from table_support import Read, workbook


@pytest.fixture(params=["short", "long", "workbook"])
def read(request, write, monkeypatch):
    if request.param == "long":
        monkeypatch.setattr(delimited, "SHORT_FILE", 0)
        monkeypatch.setattr(encoding, "BLOCK_SIZE", 100)

    def of(text):
        if request.param != "workbook":
            return Read(write("a.csv", text))
        rows = [[int(c) if c.isdigit() else c for c in line.split(",")] for line in text.splitlines()]
        return Read(write("a.xlsx", workbook(Beams=rows)))

    return of


ONE_ROW, TWO_ROWS = "id,d [cm],As [cm2]\n", "id,d,As\n,cm,cm2\n"
MANY = "B1,50,5\n" * 30


@pytest.mark.parametrize(
    ("header", "again"), [(ONE_ROW, ONE_ROW), (TWO_ROWS, TWO_ROWS), (ONE_ROW, ",cm,cm²\n")]
)
def test_the_same_header_again_is_skipped(read, header, again):
    found = read(header + MANY + again + "B2,40,x\n")
    assert (found.ids, found["d"], found.warnings) == (["B1"] * 30 + ["B2"], [50] * 30 + [40], [])
    assert found.cell("As", 30).row == (header + again).count("\n") + 31


@pytest.mark.parametrize(
    ("header", "again", "message"),
    [
        (ONE_ROW, "ID,d [mm],As [mm2]", "row 32 is a second header"),
        (ONE_ROW, "Name,As [cm2],d [cm]", "row 32 is a second header"),
        (ONE_ROW, ",mm,cm2", "row 32 holds other units"),
        (TWO_ROWS, "id,d,As\n,mm,cm2", "row 34 holds other units"),
        (TWO_ROWS, "id,d,As", "row 33 is a second header, without the row of units"),
    ],
)
def test_rows_under_another_header_are_not_read_by_the_first(read, header, again, message):
    with pytest.raises(InputError, match=message):
        read(f"{header}{MANY}{again}\nB2,400,5\n")


def test_a_name_or_a_unit_in_a_member_is_only_a_bad_cell(read):
    found = read("id,d [cm],As [cm2],fc [MPa]\nB1,m,,\nB2,As,fc,25\nRoof,m,5,25\n")
    assert (found.ids, found["d"]) == (["B1", "B2", "Roof"], ["?"] * 3)


def test_a_broken_row_stays_the_broken_one(write):
    found = Read(write("a.csv", f"{TWO_ROWS}B1,50,5\n{TWO_ROWS}B2,40\nB3,30,5\n"))
    assert found["d"] == [50, "?", 30]


@pytest.mark.parametrize(
    "header",
    [
        "id,d,lambda,proven,weight\n,cm,-,,ton",
        "id,d,lambda,proven,weight\nname,Cm,1,y/n,free text",
        "id,d,lambda,proven,weight\nواحدها,cm,بی‌بعد,بله/خیر,تن",
        "id,d (cm),lambda (unitless),proven (yes/no),weight",
        "id,Section,,proven,weight\n,d [cm],lambda,,",
        "id,Section,,,\n,d,lambda,proven,weight\n,cm,,,",
        ",,lambda,,\nid,d [cm],,proven,weight",
    ],
)
def test_headers_as_people_lay_them_out(read, header):
    found = read(f"{header}\nB1,50,0.8,yes,3\n")
    assert (found.ids, found["d"], found["lambda"], found["proven"]) == (["B1"], [50], [0.8], [1])


def test_the_unit_that_cannot_be_read_is_named(read):
    with pytest.raises(InputError, match="column Mu: 'ton' is ambiguous"):
        read("id,d,Mu\n,cm,ton.m\nB1,50,3\n")


def test_a_unit_under_a_name_is_not_a_second_name(write):
    rule = "input s: mm\ninput d: mm\ncheck c: s <= d"
    found = Read(write("a.csv", "id,d [mm],period\n,,s\nB1,50,3\n"), rule)
    assert (found.ids, list(found.tables[0].batch.columns)) == (["B1"], ["d"])
