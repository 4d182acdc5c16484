"""Members, with their sections, materials and bars."""

import pytest

from clausecheck.inputs.exports.ties import load_ties
from clausecheck.library.folders import RuleFolders
from export_support import (
    COMBO,
    FORCE_UNITS,
    FRAME,
    OUT,
    RECT,
    assignments,
    column_bars,
    concrete,
    forces,
    rectangles,
    rows_of,
    table,
)
from support import ROOT


def test_bars_that_are_to_be_designed_are_not_taken(run, checked):
    run([*FRAME[:-1], column_bars("Yes")])
    assert "n_b" in checked()["L1/C1/1"]["flexure_x"]["missing"]


def test_no_member_is_dropped(run, checked):
    odd = [[f"B{n}", n, "U", COMBO, None, 0, 0, 1, 0, 0, 0, "O/S" if n == 7 else 1] for n in range(2, 8)]
    assigned = assignments(
        ["B3", 3, RECT, "Gone"],
        ["B4", 4, "Steel Tube", "Tube"],
        ["B5", 5, "Concrete Tee", "T1"],
        ["B6", 6, RECT, "Wrong"],
        ["B7", 7, RECT, "B50x30"],
        ["B8", 8, RECT, "B50x30"],
    )
    tee = table("Frame Section Property Definitions - Concrete Tee", "Name|Material", [], ["T1", "C30"])
    sections = rectangles(["B50x30", "C30", 0.5, 0.3], ["Wrong", "kPa", 0.5, 0.3])
    tables = [
        forces("Beam", *odd),
        assigned,
        sections,
        tee,
        concrete(["C30", 25, "Yes"], ["kPa", 28000, "No"]),
    ]
    report = run(tables, "--format", "json").json
    reasons = {each["id"]: " ".join(each["reasons"]) for each in report["unresolved"]}
    expected = {
        2: "no section",
        3: "Gone is not defined",
        4: "steel beam",
        5: "Concrete Tee",
        6: "fc = 28000 MPa",
        8: "no forces",
    }
    assert {n: why in reasons[f"L1/B{n}/{n}"] for n, why in expected.items()} == dict.fromkeys(expected, True)
    assert any("row 9, column M3: 'O/S'" in note for note in report["notes"])
    assert rows_of(OUT / "beams.csv", id="L1/B7/7")[0]["lambda"] == 0.75
    members = checked("--set", "As=900 mm^2", "--set", "d=440 mm", "--set", "fy=400 MPa")
    assert {n: members[f"L1/B{n}/{n}"]["flexure"]["status"] for n in range(2, 9)} == {
        2: "missing",
        3: "missing",
        4: "missing",
        5: "missing",
        6: "error",
        7: "error",
        8: "missing",
    }


def test_sap2000_steel(run, checked):
    def frames(title, headings, units, *rows):
        return table(title, headings, ["Text"] * (headings.count("|") + 1 - len(units)) + units, *rows)

    loads = [[name, "COMB1", COMBO, 0, -300, 50, 0, 0, 0, 60] for name in "1234"]
    sizes = [
        ["IPE300", "S235", "I/Wide Flange", 300, 150, 10.7, 7.1, 5380],
        ["IPE400", "S235", "I/Wide Flange", 500, 200, 20, 10, 12600],
        ["Box", "S235", "Box/Tube", 200, 200, 10, 10, 7600],
    ]
    tables = [
        frames(
            "Element Forces - Frames",
            "Frame|OutputCase|CaseType|Station|P|V2|V3|T|M2|M3",
            [u.replace("k", "K") for u in FORCE_UNITS],
            *loads,
        ),
        frames(
            "Frame Section Assignments",
            "Frame|AnalSect|DesignSect|MatProp",
            [],
            *(
                [n, s, s, m]
                for n, s, m in [
                    ("1", "IPE300", "Default"),
                    ("2", "IPE400", "Default"),
                    ("3", "Box", "Default"),
                    ("4", "IPE300", "S355"),
                ]
            ),
        ),
        frames(
            "Frame Section Properties 01 - General",
            "SectionName|Material|Shape|t3|t2|tf|tw|Area",
            ["mm"] * 4 + ["mm2"],
            *sizes,
        ),
        frames(
            "Material Properties 03a - Steel Data",
            "Material|Fy|Fu|EffFy",
            ["N/mm2"] * 3,
            ["S235", 235, 360, 282],
            ["S355", 355, 490, 400],
        ),
    ]
    report = run(tables, "--format", "json", rules="aisc360-16").json
    rolled, welded, box, stronger = rows_of(OUT / "steel_members.csv", Pu=300, Mux=60, Vu=50)
    assert (rolled["section"], rolled["Fy"], stronger["Fy"], box["section"]) == ("IPE300", 235, 355, "")
    assert [welded[key] for key in ("section", "web_h", "web_t", "flange_b", "flange_t")] == [
        "welded_I",
        460,
        10,
        200,
        20,
    ]
    assert [each["id"] for each in report["unresolved"]] == ["3"]
    member = checked()["1"]
    assert member["shear"]["ratio"] == pytest.approx(50e3 / (0.6 * 235 * 300 * 7.1), rel=1e-9)
    assert member["flexure"]["missing"] == ["Lb"]


@pytest.mark.parametrize(
    "path", sorted((ROOT / "rules").glob("*/import.toml")), ids=lambda path: path.parent.name
)
def test_every_edition_names_its_own_inputs(path):
    assert any(load_ties([path.parent.name], RuleFolders.standard()))
