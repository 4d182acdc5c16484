"""Members, with their sections, materials and bars."""

import pytest

from clausecheck.inputs.exports.ties import load_ties
from clausecheck.library.folders import RuleFolders
from export_support import (
    ASSIGNED,
    BEAMS,
    COMBO,
    FORCE_UNITS,
    FRAME,
    MATERIALS,
    OUT,
    RECT,
    SECTIONS,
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


def sap(title, headings, units, *rows):
    return table(title, headings, ["Text"] * (headings.count("|") + 1 - len(units)) + units, *rows)


def test_sap2000_concrete(report):
    loads = [
        [name, 0, "COMB1", COMBO, step, None, *(sign * each for each in (10, 2, 3, 4, 5, 6))]
        for name in ("007", "7")
        for step, sign in (("Max", 1), ("Min", -2))
    ]
    tables = [
        table(
            "Element Forces - Frames",
            "Frame|Station|OutputCase|CaseType|StepType|StepNum|P|V2|V3|T|M2|M3",
            ["Text", "m", "Text", "Text", "Text", "Unitless", *["KN"] * 3, *["KN-m"] * 3],
            *loads,
        ),
        sap(
            "Frame Section Assignments",
            "Frame|AnalSect|MatProp",
            [],
            ["007", "C", "Default"],
            [7, "B", "Default"],
        ),
        sap(
            "Frame Section Properties 01 - General",
            "SectionName|Material|Shape|t3|t2",
            ["m", "m"],
            ["C", "C25", "Rectangular", 0.6, 0.4],
            ["B", "C25", "Rectangular", 0.5, 0.3],
        ),
        sap(
            "Frame Section Properties 02 - Concrete Column",
            "SectionName|RebarMatL|RebarMatC|ReinfConfig|LatReinf|BarSizeL|BarSizeC|ReinfType|Cover|SpacingC"
            "|NumBars3Dir|NumBars2Dir|NumCBars2|NumCBars3",
            ["m", "m", *["Unitless"] * 4],
            ["C", "AIII", "AII", "Rectangular", "Ties", "#9", "10d", "Check", 0.04, 0.15, 3, 5, 2, 4],
        ),
        sap("Frame Section Properties 03 - Concrete Beam", "SectionName|RebarMatL", [], ["B", "AII"]),
        sap(
            "Rebar Sizes",
            "RebarID|Area|Diameter",
            ["m2", "m"],
            ["#9", 0.000645, 0.02865],
            ["10d", 0.0001, 0.01],
        ),
        sap("Material Properties 03b - Concrete Data", "Material|Fc|eFc", ["KN/m2"] * 2, ["C25", 25e3, 33e3]),
        sap("Material Properties 03e - Rebar Data", "Material|Fy", ["KN/m2"], ["AIII", 4e5], ["AII", 3e5]),
    ]
    assert report(tables)["unresolved"] == {}
    bars = {"n_b": 3, "n_h": 5, "db": 28.65, "ds": 10, "cover": 40, "s": 150, "legs_h": 2, "legs_b": 4}
    rows = rows_of(OUT / "columns.csv", b=400, h=600, fc=25, fy=400, fyt=300, Vu_h=-4, Vu_b=-6, **bars)
    assert sorted((row["Pu"], row["Mux"], row["Muy"]) for row in rows) == [
        (p, mx, my) for p in (-10, 20) for mx in (-12, 6) for my in (-10, 5)
    ]
    assert len(rows_of(OUT / "beams.csv", bw=300, h=500, fy=300)) == 4
    assert [
        (OUT / f"{kind}_members.csv").read_text("utf-8").split("\n")[1].split(",")[0]
        for kind in ("column", "beam")
    ] == ["007", "7"]


def test_a_material_without_a_strength_still_has_a_type(report):
    tables = [
        sap("Frame Section Assignments", "Frame|AnalSect", [], [1, "IPE300"]),
        sap(
            "Frame Section Properties 01 - General",
            "SectionName|Material|Shape|t3",
            ["mm"],
            ["IPE300", "ST37", "I/Wide Flange", 300],
        ),
        sap("Material Properties 01 - General", "Material|Type", [], ["ST37", "Steel"]),
    ]
    assert "no strength for the material ST37" in report(tables, rules="aisc360-16")["unresolved"]["1"]
    assert rows_of(OUT / "steel_members.csv")[0]["section"] == "IPE300"


def test_a_member_that_any_table_names_is_reported(report):
    assigned = assignments(
        ["B2", None, RECT, "B50x30"],
        ["B3", None, RECT, "C60x40"],
        ["B4", 4, None, None],
        ["B1", 11, RECT, "B50x30"],
    )
    joints = table(
        "Beam Object Connectivity", "Unique Name|Story|BeamBay|Length", [None] * 3 + ["m"], [5, "L1", "B5", 6]
    )
    stray = [None, None, None, "SLS", COMBO, None, 1, 0, 1, 0, 0, 0, 1]
    found = report([[*BEAMS, stray], assigned, joints, SECTIONS, *MATERIALS])
    assert sorted(found["unresolved"]) == ["?", "L1/B2", "L1/B3", "L1/B4/4", "L1/B5/5"]
    assert rows_of(OUT / "beams.csv", id="L1/B3")[0]["h"] == 600


def without_names(tables):
    return [[row[:2] + row[3:] for row in each] for each in tables]


@pytest.mark.parametrize(
    ("tables", "member"),
    [
        ([*without_names([BEAMS]), ASSIGNED], "L1/B1"),
        ([BEAMS, *without_names([ASSIGNED])], "L1/B1/11"),
        (without_names([BEAMS, ASSIGNED]), "L1/B1"),
        ([[*BEAMS[:-1], [*BEAMS[-1][:2], None, *BEAMS[-1][3:]]], ASSIGNED], "L1/B1/11"),
    ],
)
def test_a_member_without_its_unique_name_goes_by_storey_and_label(run, tables, member):
    run([*tables, SECTIONS])
    assert [(row["id"], row["h"]) for row in rows_of(OUT / "beams.csv")] == [(member, 500)] * 4


@pytest.mark.parametrize(("wall", "section"), [(0.261, "Pipe6STD"), (0.1, None)])
def test_a_pipe_is_taken_from_the_catalogue_only_if_its_wall_agrees(run, wall, section):
    pipes = table(
        "Frame Section Property Definitions - Steel Pipe",
        "Name|Material|Outside Diameter|Wall Thickness",
        [None, None, "in", "in"],
        ["Pipe6STD", "A53", 6.625, wall],
    )
    run([assignments(["D1", 1, "Steel Pipe", "Pipe6STD"]), pipes], rules="aisc360-16")
    assert rows_of(OUT / "steel_members.csv")[0].get("section") == section
