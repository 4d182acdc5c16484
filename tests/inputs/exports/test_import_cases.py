"""Which cases go into strength checks."""

import pytest

from export_support import BEAMS, FRAME, OUT, RECT, forces, rows_of, table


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


PLAIN = [
    *[
        "Dead",
        "S-Dead",
        "SDL2",
        "Live-Roof",
        "Live 0.5",
        "LRED",
        "CM",
        "Soil",
        "Temp",
        "Self Weight",
        "Wind-X",
    ],
    *["EQ-X", "EQ_Y", "EX+e", "EXP+0.3EY", "EPX", "ENY", "EV", "SPX Max", "Sismo X Max", "Pushover X Min"],
    *["Modal1", "MODAL_2", "Ritz 3"],
]
FACTORED = ["1.4D", "-1.4X+1.2D+1.0L", "EX+0.9D", "D+L", "DCon1", "UDStlS2", "U1", "Modal Comb", "EQ-Env"]


def old_model(names):
    return [old_forces(*((name, -1, 1) for name in names)), *OLD]


def test_old_load_cases_are_not_taken_for_combinations(run, report):
    assert report(old_model(PLAIN))["combinations"] == []
    assert run(old_model(PLAIN), "--combos", "*").status == 2
    found = report(old_model([*PLAIN, *FACTORED, "DL 1.4", "DLE", "Extreme"]))
    assert found["combinations"] == [*FACTORED, "DL 1.4", "DLE", "Extreme"]
    assert "--skip: DL 1.4, DLE, Extreme" in found["notes"]


def test_a_wildcard_brings_in_no_old_load_case(report):
    model = old_model(["Dead", "DCon1", "DCon2"])
    assert report(model, "--combos", "D*")["combinations"] == ["DCon1", "DCon2"]
    assert "not combinations: Dead" in report(model, "--combos", "Dead")["notes"]


def test_the_steps_of_an_old_case_go_by_its_definition(report):
    model = old_model(["Gust 1", "Gust 2", "Shapes 1", "U1 1", "U1 2"])
    cases = table(
        "Load Cases - Summary", "Name|Type", [], ["Gust", "Linear Static"], ["Shapes", "Modal - Ritz"]
    )
    combinations = table("Load Combinations", "Name|Load Case/Combo", [], ["U1", "Gust"])
    for defined in (cases, combinations):
        assert report([*model, defined])["combinations"] == ["U1 1", "U1 2"]
    assert "Mode shapes left out: Shapes 1" in report([*model, cases])["notes"]


@pytest.mark.parametrize("kind", ["LinModEigen", "LinModRitz", "LinBuckling"])
def test_a_mode_shape_is_refused_without_its_step_type(run, kind):
    shapes = forces("Beam", ["B1", 11, "Shapes", kind, None, 0, 0, 1, 0, 0, 0, 1])
    assert run([shapes, *FRAME[2:]], "--combos", "Shapes").status == 2
