"""Real exports, against answers that were worked out with other tools."""

from collections import Counter
from pathlib import Path

import pytest

from clausecheck.inputs.exports.notes import Findings
from clausecheck.inputs.exports.tables import read_export
from clausecheck.inputs.sheet import Reading, read_sheet
from export_support import rows_of
from support import SHARED, needs_shared

pytestmark = needs_shared
OUT, TONF = Path("out"), 9.80665


def outside(number):
    return next((SHARED / "exports").glob(f"{number:02}-*"))


@pytest.fixture
def run(cli):
    def imported(numbers, rules, *options):
        return cli(
            "import", *map(outside, numbers), "--rules", rules, "--out", OUT, "--format", "json", *options
        )

    return imported


def test_concrete_frame(run, cli):
    report = run([1], "mabhas9-1399,aisc360-16").json
    beams, steel = rows_of(OUT / "beams.csv"), rows_of(OUT / "steel_members.csv")
    worst = max(beams, key=lambda row: abs(row["Mu"]))
    assert worst["Mu"] == pytest.approx(-13.6099 * TONF, rel=1e-10)
    assert [worst[key] for key in ("id", "case", "station", "h", "bw")] == [
        "Base/B104/196",
        "1.4Y+1.2D+1.0L",
        1.2,
        1000,
        210,
    ]
    worst = max(steel + rows_of(OUT / "columns.csv"), key=lambda row: row["Pu"])
    assert worst["Pu"] == pytest.approx(14.8246 * TONF, rel=1e-10)
    assert [worst[key] for key in ("id", "case", "station")] == ["Cielo S01/C1/50", "1.4Y+1.2D+1.0L", 0]
    assert [each["members"] for each in report["tables"]] == [37, 27, 3]
    undefined = [
        why.split()[2] for each in report["unresolved"] for why in each["reasons"] if "not defined" in why
    ]
    assert Counter(undefined) == {"O100/100/3": 3, "P40": 1}
    assert cli("check", OUT / "project.toml", "--format", "json").json["counts"] == {"missing": 67}


def test_steel_frame(run):
    ran = run([2], "aisc360-16,std2800-4")
    assert (ran.json["combinations"], len(ran.json["unresolved"])) == ([], 69)
    assert [row["height"] for row in rows_of(OUT / "storeys_X.csv")] == [3, 3, 3]
    run([2], "aisc360-16", "--combos", "Dead", "--combos", "Live")
    rows = rows_of(OUT / "steel_members.csv")
    beams = [row for row in rows if "/B" in row["id"]]
    assert len(beams) == 5511 - 4509
    worst = max(beams, key=lambda row: abs(row["Mux"]))
    assert (round(worst["Mux"], 3), worst["case"]) == (-90.868, "Live")
    assert worst["id"] in ("Story2/B10/64", "Story2/B15/69", "Story2/B16/70", "Story2/B21/75")
    assert worst["web_h"] + 2 * worst["flange_t"] == pytest.approx(403)
    feet = [
        row
        for row in rows
        if row["id"].startswith("Story1/C") and (row["case"], row["station"]) == ("Dead", 0)
    ]
    assert round(sum(row["Pu"] for row in feet), 4) == 768.6096


def test_design_envelopes(run):
    assert run([6], "aci318m-19").json["tables"][0]["members"] == 56
    rows = rows_of(OUT / "beams.csv")
    hogging, shear = min(rows, key=lambda row: row["Mu"]), max(rows, key=lambda row: row["Vu"] or 0)
    assert [hogging[key] for key in ("Mu", "id", "step", "case")] == [
        -1913.6563,
        "L6/B216/2010",
        "End-I",
        "U6DLEH-1",
    ]
    assert [shear[key] for key in ("Vu", "id", "step", "case")] == [
        1177.0845,
        "L6/B313/2023",
        "End-I",
        "U6DLEH-1",
    ]


def test_assignments_without_a_title(run):
    assert run([7], "aci318m-19").status == 3
    rows = rows_of(OUT / "beams.csv")
    assert (rows[0]["id"], rows[0]["frame_section"]) == ("Story8/B11/993", "D30x70")
    rows += rows_of(OUT / "columns.csv") if (OUT / "columns.csv").exists() else []
    assert sorted(Counter(row["frame_section"] for row in rows).values()) == [8] * 5 + [16]


def test_drifts_and_heights(run):
    notes = run([9, 10], "std2800-4", "--drifts", "EQX").json["notes"]
    assert any("32.986251 at 3F under RSN725_SUPER.B_B-POE360-7 Min" in note for note in notes)
    rows = rows_of(OUT / "storeys_X.csv")
    assert ([row["height"] for row in rows], rows[0]["elevation"]) == ([4, 4, 4, 4.5], 16.5)
    worst = max(rows, key=lambda row: row["exported_ratio"])
    assert (worst["storey"], worst["exported_ratio"], worst["drift"]) == ("3F", 0.00326, 13.04)
    (drifts,) = read_export([outside(9)], Reading(), Findings())["drifts"]
    assert (len(drifts), len(set(drifts.texts("case")))) == (380, 95)


def test_masses_among_a_users_own_sums(run):
    assert "4 row(s) name no" in run([11], "std2800-4").json["notes"][0]
    masses = [row["weight"] * 1000 / TONF for row in rows_of(OUT / "storeys_X.csv")]
    assert (round(sum(masses), 2), round(masses[0], 2)) == (299594.10, 94026.38)


def test_strengths_in_the_wrong_unit(run):
    ran = run([12], "mabhas9-1399")
    assert (ran.status, ran.err.count("is outside its range"), OUT.exists()) == (2, 4, False)


def test_a_macros_csv(run):
    assert "`columns`" in run([20], "mabhas9-1399").err
    sheet = read_sheet(outside(20))
    columns = dict(zip(sheet.headings, sheet.columns, strict=True))
    extremes = [
        pick(map(float, columns[name]))
        for pick, name in ((max, "Mu_max_kNm"), (min, "Mu_min_kNm"), (max, "Vu_max_kN"))
    ]
    assert (len(sheet.row_numbers), extremes) == (153, [131.004, -178.912, 210.96])
