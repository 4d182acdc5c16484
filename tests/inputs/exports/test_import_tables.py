"""Tables as people save them, and those that are refused."""

import pytest

from export_support import (
    ASSIGNED,
    BEAMS,
    OUT,
    SECTIONS,
    concrete,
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
    ],
)
def test_an_export_that_is_refused(run, tables, rules, message):
    ran = run(tables, rules=rules)
    assert (ran.status, OUT.exists()) == (2, False)
    assert message in ran.err
