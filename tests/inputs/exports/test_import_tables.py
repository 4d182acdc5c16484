"""Tables as people save them, and those that are refused."""

import pytest

from export_support import (
    ASSIGNED,
    BEAMS,
    COLUMNS,
    FRAME,
    OUT,
    RECT,
    SECTIONS,
    assignments,
    concrete,
    export,
    rectangles,
    rows_of,
)


def test_tables_saved_as_csv_with_decimal_commas(cli, write):
    def saved(rows):
        return "\n".join(
            ";".join("" if c is None else str(c).replace(".", ",") for c in row + [None] * (13 - len(row)))
            for row in rows
        )

    files = [
        write(f"{n}.csv", saved(each).encode("cp1252")) for n, each in enumerate([BEAMS, ASSIGNED, SECTIONS])
    ]
    assert cli("import", *files, "--rules", "aci318m-19", "--out", OUT).status == 0
    assert [row["station"] for row in rows_of(OUT / "beams.csv", bw=300)] == [0.2, 3, 3, 5.8]


@pytest.mark.parametrize(
    ("tables", "rules", "message"),
    [
        ([BEAMS[:2] + BEAMS[3:]], "aci318m-19", "column Station has no unit"),
        ([[*BEAMS[:2], [None] * 6 + ["m"] * 7, *BEAMS[3:]]], "aci318m-19", "column P must be a force"),
        ([[row[:-1] or row for row in BEAMS]], "aci318m-19", "has no column M3"),
        ([SECTIONS, rectangles(["B50x30", "C30", 0.7, 0.3])], "aci318m-19", "Depth of B50x30 differs"),
        ([concrete(["C28", 28000, "No"])], "aci318m-19", "row 4: fc = 28000 MPa of C28 is outside its range"),
        ([[["id", "bw"], ["B1", 300]]], "aci318m-19", "no table of ETABS or SAP2000"),
        ([BEAMS], "std2800-4", "no edition named with --rules takes them"),
        ([BEAMS], "nowhere", "can be imported for"),
        ([BEAMS, assignments(["C9", 11, RECT, "C60x40"])], "aci318m-19", "11 is that of both B1 and C9"),
        ([[row[3:] or row for row in BEAMS]], "aci318m-19", "has no column Unique Name"),
    ],
)
def test_an_export_that_is_refused(run, tables, rules, message):
    ran = run(tables, rules=rules)
    assert (ran.status, OUT.exists()) == (2, False)
    assert message in ran.err


def as_csv(rows):
    width = max(map(len, rows))
    return "".join(
        ",".join("" if c is None else str(c) for c in row + [None] * (width - len(row))) + "\n"
        for row in rows
    )


def test_a_table_split_over_sheets_and_files(cli, write):
    high = [["TABLE:  Element Forces - Columns (Part 1 of 2)"], *COLUMNS[1:4]]
    low = [
        *COLUMNS[:2],
        [None] * 6 + ["mm", *["N"] * 3, *["N-m"] * 3],
        COLUMNS[4][:7] + [1000 * each for each in COLUMNS[4][7:]],
    ]
    files = [
        write("model.xlsx", export(high, ASSIGNED)),
        write("rest.csv", as_csv(low)),
        write("Frame Sec Def - Conc Rect.csv", as_csv(SECTIONS[1:])),
    ]
    assert cli("import", *files, "--rules", "aci318m-19", "--out", OUT).status == 0
    assert sorted((row["Pu"], row["Mux"], row["Muy"]) for row in rows_of(OUT / "columns.csv", h=600)) == [
        (p, mx, my) for p in (200, 1500) for mx in (-70, 120) for my in (-40, 10)
    ]


@pytest.mark.parametrize("rows", [BEAMS + COLUMNS, BEAMS + BEAMS[1:], ASSIGNED + BEAMS])
def test_two_tables_on_one_sheet_are_refused(cli, write, rows):
    for file in (write("model.xlsx", export(rows)), write("model.csv", as_csv(rows))):
        ran = cli("import", file, "--rules", "aci318m-19", "--out", OUT)
        assert (ran.status, "holds several tables" in ran.err, OUT.exists()) == (2, True, False)


def test_a_users_sums_beside_and_below_the_forces(report):
    rows = [*BEAMS[:2], [*BEAMS[2], None, 9999], *BEAMS[3:], [None, None, None, "1.0Max", *[None] * 8, 9999]]
    found = report([rows, *FRAME[1:]])
    assert (found["unresolved"], "1 row(s) name no member" in found["notes"]) == ({}, True)
    assert [row["Mu"] for row in rows_of(OUT / "beams.csv")] == [-80, 100, 100, -50]
