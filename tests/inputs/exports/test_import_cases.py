"""Which cases go into strength checks."""

from export_support import (
    BEAMS,
    FRAME,
    OUT,
    RECT,
    rows_of,
    table,
)


def test_choosing_combinations(run):
    def used(*options):
        return run(FRAME, "--format", "json", *options).json["combinations"]

    assert used("--combos", "*") == ["-1.4X+D", "SLS", "ENV"]
    assert used("--combos", "env", "--combos", "*X*") == ["-1.4X+D", "ENV"]
    assert used("--skip", "S?S") == ["-1.4X+D", "ENV"]
    assert used("--combos", "Dead") == ["Dead"]
    for pattern in ("Modal", "D*", "nothing"):
        assert run(FRAME, "--combos", pattern).status == 2


def test_without_combinations_nothing_can_pass(run, checked):
    ran = run([BEAMS[:5], *FRAME[2:]])
    assert (ran.status, "No load combination" in ran.out) == (3, True)
    assert "Mu" in checked()["L1/B1/11"]["flexure"]["missing"]


def old_forces(*cases):
    headings = "Story|Column|Unique Name|Load Case/Combo|Station|P|V2|V3|T|M2|M3"
    rows = [["L1", "C1", 1, case, 0, p, 0, 0, 0, 0, m] for case, p, m in cases]
    return table("Column Forces", headings, [None] * 4 + ["m", *["tonf"] * 3, *["tonf-m"] * 3], *rows)


OLD = [
    table(
        "Frame Assignments - Sections",
        "Story|Label|Unique Name|Design Type|Analysis Section|Design Section",
        [],
        ["L1", "C1", 1, "Column", "C40X80", "N/A"],
    ),
    table(
        "Frame Sections",
        "Name|Material|Shape|t3|t2",
        [None] * 3 + ["m", "m"],
        ["C40X80", "C25", RECT, 0.4, 0.8],
    ),
    table(
        "Material Properties - Concrete",
        "Name|E|Fc|Lightweight?",
        [None, "kN/m²", "kN/m²"],
        ["C25", 2e7, 25000, "No"],
    ),
]


def test_etabs_2016(run):
    cases = [
        ("Dead", -9, 1),
        ("SX 1", 0, 99),
        ("Modal 1", 0, 99),
        ("Comb1 Max", -10, 2),
        ("Comb1 MIN", -100, 2),
        ("Odd", -1, 1),
    ]
    report = run([old_forces(*cases), *OLD], "--format", "json").json
    assert report["combinations"] == ["Comb1", "Odd"]
    assert any("told by their names" in note for note in report["notes"])
    assert [row["Pu"] for row in rows_of(OUT / "columns.csv", b=800, h=400, fc=25, case="Comb1")] == [
        98.0665,
        980.665,
    ]
    defined = table("Load Combinations", "Name|Load Case/Combo|Scale Factor", [], ["Odd", "Dead", 1.4])
    assert run([old_forces(*cases), *OLD, defined], "--format", "json").json["combinations"] == ["Odd"]
    assert run([old_forces(("Dead", -9, 1), ("Other", -9, 1)), *OLD]).status == 3
