"""A file as it is really saved gives what a clean one gives, or a message that names the cause."""

import datetime
import io
import json
import struct
import zipfile

import polars as pl
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from clausecheck.base import storage
from clausecheck.base.errors import InputError
from clausecheck.inputs.formats import delimited, encoding, package
from clausecheck.inputs.sheet import read_sheet
from table_support import Read, workbook

HEADER = ["id", "d [cm]", "As [cm^2]", "role", "proven"]
ROWS = [["007", 26.2, 6.283, "joist", "yes"], ["B2", 40, 12.5, "beam", "no"]]
CLEAN = "id,d [cm],As [cm^2],role,proven\n007,26.2,6.283,joist,yes\nB2,40,12.5,beam,no\n"
COMMAS = CLEAN.replace(",", ";").replace(".", ",")
PERSIAN = "id,d (cm),As (cm²),role,proven\n\u200f007,۲۶/۲,٦٫٢٨٣\u200e,JOIST,بله\nB2,۴۰,۱۲/۵,Beam,خير\n"


def assert_clean(read):
    assert read.ids == ["007", "B2"]
    assert (read["d"], read["As"]) == ([26.2, 40], [6.283, 12.5])
    assert (read["role"], read["proven"]) == (["joist", "beam"], [1, 0])


@pytest.fixture(params=["short", "long"])
def either_reader(request, monkeypatch):
    if request.param == "long":
        monkeypatch.setattr(delimited, "SHORT_FILE", 0)


def old_workbook(rows):
    book, data = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Beams")
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            if cell == "#DIV/0!":
                sheet.row(number).set_cell_error(column, cell)
            else:
                sheet.write(number, column, cell)
    book.save(data)
    return data.getvalue()


def parquet(frame):
    frame.write_parquet(data := io.BytesIO())
    return data.getvalue()


TEXTS = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "windows-1252": CLEAN.replace("^2", "²").encode("cp1252"),
    "windows-1256": CLEAN.replace("yes", "بله").replace("no", "خير").encode("cp1256"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "decimal commas": COMMAS,
    "quoted decimal commas": "\n".join('"' + line.replace(";", '","') + '"' for line in COMMAS.splitlines()),
    "separator line": "sep=;\n" + COMMAS,
    "separator line, saved again": "sep=;;;;;\n" + COMMAS,
    "persian": PERSIAN,
    "persian separator": CLEAN.replace(",", "؛"),
    "persian separator in windows-1256": CLEAN.replace(",", "؛").encode("cp1256"),
    "direction marks in windows-1256": CLEAN.replace("26.2", "\u200f26.2").encode("cp1256"),
    "title": "Beams of block A, level 2; rev. 3\n\nDate,2020-01-01\n" + CLEAN,
    "groups above the header": ",Section,,Other,\n" + CLEAN,
    "empty rows": "\n" + CLEAN.replace("\n", "\n,,,,\n  \n\n"),
    "spaces": CLEAN.replace(",", " , "),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators in the rows": CLEAN.replace("yes", "yes,").replace("no\n", "no,\n"),
    "unit row": CLEAN.replace("d [cm],As [cm^2],role,proven", "d,As,role,proven\nunits,cm,(cm2),-,"),
    "units in cells": "ID,D,as,role,proven\n007,262 mm,6.283 cm²,joist,Y\nB2,0.4 m,1250mm2,beam,FALSE\n",
}


@pytest.mark.parametrize("kind", TEXTS)
def test_text_as_saved(kind, write, either_reader):
    assert_clean(Read(write("beams.csv", TEXTS[kind])))


FRAME = pl.DataFrame(ROWS, schema=HEADER, orient="row")
OTHERS = {
    "a.xlsx": workbook(Beams=[HEADER, *ROWS]),
    "title.xlsx": workbook(Beams=[[], [None, "Block A"], [], *([None, *row] for row in [HEADER, *ROWS])]),
    "cover.xlsx": workbook(Cover=[["Block A"], ["id", 12]], Empty=[], Beams=[HEADER, ROWS[0], [], ROWS[1]]),
    "two.xlsx": workbook(First=[HEADER, ROWS[0]], Second=[HEADER, ROWS[1]]),
    "text.xlsx": workbook(Beams=[line.split(";") for line in COMMAS.splitlines()]),
    "typed.xlsx": workbook(Beams=[HEADER, ["007", "26,2", 6.283, "joist", True], [*ROWS[1][:4], False]]),
    "a.xls": old_workbook([["Block A"], HEADER, *ROWS]),
    "text.xls": CLEAN.replace(",", "\t"),
    "records.json": json.dumps(FRAME.to_dicts()),
    "wrapped.json": json.dumps({"members": FRAME.to_dicts()}),
    "columns.json": json.dumps(FRAME.to_dict(as_series=False)),
    "indexed.json": json.dumps({each.name: dict(enumerate(each)) for each in FRAME}),
    "project.json": json.dumps({"id": "Tower", "members": FRAME.to_dicts()}),
    "a.jsonl": "\n".join(map(json.dumps, FRAME.to_dicts())),
    "a.parquet": parquet(FRAME),
    "narrow.parquet": parquet(FRAME.cast({"d [cm]": pl.Float32, "role": pl.Categorical})),
}


@pytest.mark.parametrize("name", OTHERS)
def test_other_formats(name, write):
    assert_clean(Read(write(name, OTHERS[name])))


def test_code_pages_are_told_apart_and_named(write):
    persian = Read(write("a.csv", "id,d [cm]\nتير ب1,30\n".encode("cp1256")))
    assert persian.ids == ["تیر ب1"]
    assert "windows-1256" in persian.warnings[0]
    short = Read(write("d.csv", "id,proven\nت1,نه\nت2,نه\n".encode("cp1256")))
    assert (short.ids, short["proven"]) == (["ت1", "ت2"], [0, 0])
    lost = Read(write("e.csv", "id,As\nتير,3Ø20\n".encode("cp1256", "replace")))
    assert "save it as CSV UTF-8" in lost.cell("As", 0).fault
    western = Read(write("b.csv", "id,As\nTräger,3Ø20\n".encode("cp1252")))
    assert (western.ids, western["As"]) == (["Träger"], [pytest.approx(9.42477796)])
    assert Read(write("c.csv", "id,d [cm]\nБ1,30\n".encode("cp1251")), encoding="cp1251").ids == ["Б1"]


def test_a_doubtful_cell_is_named_with_the_option(write, either_reader):
    path = write("a.csv", "Title\n\nid;As [cm^2]\nB1;12\n\nB2;3\nB3;4\nB4;1,250\n")
    assert Read(path)["As"] == [12, 3, 4, "?"]
    cell = Read(path).cell("As", 3)
    assert (cell.row, cell.column, cell.text) == (8, "As", "1,250")
    assert "--decimal comma" in cell.fault
    assert Read(path, decimal="comma")["As"][3] == 1.25
    assert Read(path, decimal="point")["As"][3] == 1250


def test_a_late_decimal_comma_bears_on_earlier_rows(write, either_reader, monkeypatch):
    monkeypatch.setattr(encoding, "BLOCK_SIZE", 64)
    read = Read(write("a.csv", "id;As [cm^2]\n" + "B;7\n" * 20 + "B;1.250\n" + "B;7\n" * 40 + "B;26,2\n"))
    assert (read["As"][20], read["As"][-1]) == (1250, 26.2)
    assert "1.250 was read as 1250" in read.warnings[0]


def test_ids_and_notes_are_no_evidence_of_a_decimal_mark(write):
    assert Read(write("a.csv", "id;As [cm^2];grid\n1,2;1,250;3,4\n"))["As"] == ["?"]


@pytest.mark.parametrize("row", ["B9,26,2,100,", "B9,26,2,100,1", "B9,26", "B9,26,100"])
def test_a_row_of_another_length_is_not_trusted(row, write, either_reader):
    read = Read(write("a.csv", "id,d [cm],As [cm^2],lambda\n" + "B1,30,5,\n" * 4 + row + "\nB2,31,5,1\n"))
    assert read["d"] == [30, 30, 30, 30, "?", 31]
    assert (read.cell("d", 4).row, read.cell("d", 4).fault[:11]) == (6, "the row has")


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_stray_quotes_swallow_no_row(line_end, write, either_reader):
    def read(*rows):
        return Read(write("a.csv", line_end.join(["id,d [cm],note", "B0,25,", *rows, "B4,29,x"])))

    for rows in (['B1,26,"', 'B2,27,"'], ['B1,26,"see', "B2,27,", 'B3,28,12"']):
        with pytest.raises(InputError, match="row 3: a stray quote"):
            read(*rows)
    assert read('B1,26,"one, two', 'three, four"').ids == ["B0", "B1", "B4"]


CELLS = st.sampled_from(
    ["", "", " ", "7", "26.2", "26,2", "1.250", "1,250", " 8", "9 ", "1e2", "nan", "inf", "۲۶", "۲۶/۲", "3/5",
     "5 mm", "x", '"12"', '"1;2"', '"a\nb"', '7/8"', '""', "007", "\u200f"]
)  # fmt: skip


@settings(max_examples=120)
@given(
    st.lists(st.lists(CELLS, min_size=3, max_size=3) | st.lists(CELLS, max_size=5), min_size=3, max_size=12),
    st.sampled_from(["\n", "\r\n"]),
)
def test_a_long_file_is_read_as_a_short_one(tmp_path_factory, rows, line_end):
    path = tmp_path_factory.getbasetemp() / "either.csv"
    path.write_bytes(line_end.join(["id;d [cm];lambda", "B;1;1", "B;1;1", *map(";".join, rows)]).encode())

    def outcome():
        try:
            read = Read(path)
        except InputError as error:
            return str(error)
        return read.ids, read["d"], read["lambda"], [read.cell("d", at).row for at in range(len(read.ids))]

    short = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "SHORT_FILE", 0)
        patch.setattr(storage, "MOST_ROWS_IN_MEMORY", 4)
        patch.setattr(encoding, "BLOCK_SIZE", 40)
        assert outcome() == short


def odd_cells(book, sheet):
    sheet.write_row(0, 0, ["id", "lambda", "d [cm]"])
    sheet.write_column(1, 0, [115, 1.5, "B3", "B4", "B5", "B6"])
    sheet.write_formula(1, 1, "=1/0", None, "#DIV/0!")
    sheet.write_formula(2, 1, "=1-0.2", None, 0.8)
    sheet.write_formula(3, 1, "=1-0.2", None, "")
    sheet.write_datetime(4, 1, datetime.date(2020, 3, 5), book.add_format({"num_format": "d/m"}))
    sheet.write_number(5, 1, 0.85, book.add_format({"num_format": "0.0%"}))
    sheet.write_number(6, 1, 0.1234567890123)
    sheet.merge_range(1, 2, 3, 2, 30)
    sheet.write_number(4, 2, 0.5, book.add_format({"num_format": 9}))


def test_cells_that_would_pass_for_blanks_or_numbers(write):
    read = Read(write("a.xlsx", workbook(Beams=odd_cells)))
    assert read.ids == ["115", "1.5", "B3", "B4", "B5", "B6"]
    assert read["lambda"] == ["?", 0.8, "?", "?", 0.85, 0.1234567890123]
    assert (read.cell("lambda", 0).text, read.cell("lambda", 0).row) == ("#DIV/0!", 2)
    assert read["d"] == [30, 30, 30, "?", None, None]
    assert Read(write("a.xls", old_workbook([["id", "lambda"], ["B1", "#DIV/0!"]])))["lambda"] == ["?"]


def test_a_zero_that_stands_in_for_a_result_is_no_force(write):
    """XlsxWriter, which pandas saves with, stores 0 for each formula and asks Excel to calculate."""
    rows = [["id", "Mu [kN*m]"], ["B1", "=100*2"], ["B2", 0]]
    unsaved = workbook(Beams=rows)
    assert Read(write("a.xlsx", unsaved))["Mu"] == ["?", 0]
    saved = edited(unsaved, "xl/workbook.xml", b' fullCalcOnLoad="1"', b"")
    assert Read(write("a.xlsx", saved))["Mu"] == [0, 0]
    as_text = edited(saved, "xl/worksheets/sheet1.xml", b"><f>100*2</f><v>0</v>", b' t="str"><f>100*2</f>')
    assert Read(write("a.xlsx", as_text))["Mu"] == ["?", 0]

    def some_results(book, sheet):
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        sheet.write_formula(2, 1, "=3*2", None, 6)

    read = Read(write("a.xlsx", workbook(Beams=some_results)))
    assert read["Mu"] == [0, 6]
    assert "row 2, column Mu [kN*m]: this formula's 0 may never have been calculated" in read.warnings[0]


def edited(data, part, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy := io.BytesIO(), "w") as target:
        assert old in source.read(part)
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new) if name == part else source.read(name))
    return copy.getvalue()


def test_ids_are_what_the_sheet_shows(write):
    def padded(book, sheet):
        sheet.write_row(0, 0, ["id", "d [cm]"])
        sheet.write_row(1, 0, [7, 26.2], book.add_format({"num_format": "000"}))
        sheet.write_row(2, 0, [7, 30])

    read = Read(write("a.xlsx", workbook(Beams=padded)))
    assert (read.ids, read["d"]) == (["007", "7"], [26.2, 30])
    book, data = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Beams")
    sheet.write(0, 0, "id")
    for row, (cell, shown) in enumerate([(7, "000"), (43832, "d-mmm"), (43833, "d-mmm")], 1):
        sheet.write(row, 0, cell, xlwt.easyxf(num_format_str=shown))
    book.save(data)
    assert [each[:10] for each in Read(write("a.xls", data.getvalue())).ids] == [
        "007",
        "2020-01-02",
        "2020-01-03",
    ]


def test_a_text_merged_across_columns_stands_in_each(write):
    def merged(book, sheet):
        for column, heading in enumerate(["id", "d", "Mu [kN*m]", "lambda"]):
            sheet.merge_range(0, column, 1, column, heading)
        sheet.write_row(2, 0, ["B1", "5 cm"])
        sheet.merge_range(2, 2, 2, 3, "see the note")

    read = Read(write("a.xlsx", workbook(Beams=merged)))
    assert (read.ids, read["d"], read["lambda"]) == (["B1"], [5], ["?"])


def test_headings_merged_beside_a_group_are_no_title(write):
    def grouped(book, sheet):
        sheet.merge_range("A1:A2", "id")
        sheet.merge_range("B1:C1", "Section")
        sheet.write_row(1, 1, ["d [cm]", "As"])
        sheet.write_row(2, 0, ["B1", 5, "1Ø20"])

    read = Read(write("a.xlsx", workbook(Beams=grouped)))
    assert (read.ids, read["d"], read.warnings) == (["B1"], [5], [])


def test_a_key_misspelt_in_one_object_does_not_leave_a_default_in_place(write):
    with pytest.raises(InputError, match="in row 2, lamda looks like lambda"):
        Read(write("a.json", '[{"id": "B1", "lambda": 0.8}, {"id": "B2", "lamda": 0.8}]'))
    assert Read(write("a.csv", "id,lambda,lambda2\nB1,0.8,3\nB2,,4\n"))["lambda"] == [0.8, None]


def test_what_is_not_a_number_is_not_blank(write):
    frame = pl.DataFrame({"id": [7, 8, 9], "lambda": [float("nan"), None, 0.8]})
    for read in Read(write("a.parquet", parquet(frame))), Read(write("a.json", json.dumps(frame.to_dicts()))):
        assert (read.ids, read["lambda"]) == (["7", "8", "9"], ["?", None, 0.8])


def test_sheets(write):
    def hidden(book, sheet):
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, ["old", 1, 1])
        sheet.hide()

    path = write(
        "a.xlsx", workbook(Cover=[["Block A"]], One=[HEADER, ROWS[0]], Two=[HEADER, ROWS[1]], Old=hidden)
    )
    assert "Cover (no header of known names) and Old (hidden)" in Read(path).warnings[0]
    assert Read(path).cell("d", 0).source.endswith("a.xlsx, sheet One")
    assert (Read(path, sheet="two").ids, Read(path, sheet="Old").ids) == (["B2"], ["old"])
    with pytest.raises(InputError, match="no sheet Three; its sheets are Cover, One, Two and Old"):
        Read(path, sheet="Three")
    with pytest.raises(InputError, match="name one"):
        read_sheet(path)


def with_password():
    """The record that starts an old workbook, then the one that says it is encrypted."""
    data = old_workbook([HEADER])
    at = data.index(struct.pack("<HH", 0xE1, 2))
    return data[:at] + struct.pack("<HH", 0x2F, 2) + data[at + 4 :]


BAD_FILES = [
    *((f"a.{kind}", b"", "is empty") for kind in ("csv", "xlsx", "xls", "json", "parquet")),
    ("a.csv", "\ufeff\n,,\n", "is empty"),
    ("a.xlsx", workbook(Beams=[]), "is empty"),
    ("a.xlsx", OTHERS["a.xlsx"][:2000], "cut short"),
    ("a.xls", OTHERS["a.xls"][:2000], "cut short"),
    ("a.parquet", OTHERS["a.parquet"][:-20], "cut short"),
    ("a.json", OTHERS["records.json"][:-20], "cut short"),
    ("a.csv", 'id,d [cm]\nB1,3\n"B2,4\n', "row 3.*cut short"),
    ("a.csv", CLEAN.encode("utf-16")[:-1], "cut short"),
    ("a.csv", "id,d [cm]\nتیر,1\n".encode() + b"\xe4,2\n", "line 3.*two encodings"),
    ("a.csv", b"\x89PNG\x01\x02\x03", "not a text file"),
    ("a.xlsx", b"\xd0\xcf\x11\xe0" + bytes(600) + "EncryptedPackage".encode("utf-16-le"), "password"),
    ("a.xls", with_password(), "password"),
    ("a.xls", "<html><table>", "web page"),
    ("a.json", '[{"id": "B1", "d": "1 m", "d": "2 m"}]', "two values for d"),
    ("a.json", '[{"id": "\\ud800"}]', "half of a letter"),
    ("a.json", "[1, 2]", "not a table"),
    ("a.csv", CLEAN + CLEAN.replace("[cm]", "[mm]"), "row 4 is a second header"),
    ("a.pdf", "x", "a table is a"),
]


@pytest.mark.parametrize(("name", "content", "cause"), BAD_FILES, ids=[f"{n} {c}" for n, _, c in BAD_FILES])
def test_a_bad_file_is_refused_with_its_cause(name, content, cause, write):
    with pytest.raises(InputError, match=f"{name}.*{cause}"):
        Read(write(name, content))


def test_a_workbook_too_large_once_unpacked(write, monkeypatch):
    monkeypatch.setattr(package, "LARGEST_WORKBOOK", 2**20)
    with zipfile.ZipFile(path := write("a.xlsx", OTHERS["a.xlsx"]), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", bytes(3 * 2**20))
    with pytest.raises(InputError, match="unpacks to 3 MB, and the limit is 1 MB"):
        Read(path)


def test_a_stray_value_in_the_far_corner(write):
    def far(book, sheet):
        sheet.write_row(0, 0, HEADER)
        sheet.write("XFD1048576", 1)

    with pytest.raises(InputError, match="row 1048576 and column 16384"):
        Read(write("a.xlsx", workbook(Beams=far)))
