"""Signs, axes, stations and envelopes."""

import math

import pytest

from export_support import (
    ASSIGNED,
    BEAMS,
    COMBO,
    FRAME,
    OUT,
    SECTIONS,
    fill_in,
    forces,
    rows_of,
    table,
)


def test_a_beam_is_missing_until_its_bars_are_filled_in(run, checked):
    ran = run(FRAME, "--format", "json")
    assert (ran.status, ran.json["combinations"], ran.json["unresolved"]) == (
        0,
        ["-1.4X+D", "SLS", "ENV"],
        [],
    )
    assert [
        (r["station"], r["Mu"], r["Vu"]) for r in rows_of(OUT / "beams.csv", bw=300, h=500, fc=25, ln=5.6)
    ] == [
        (0.2, -80, -60),
        (3, 100, -5),
        (3, 100, 90),
        (5.8, -50, 40),
    ]
    beam = checked()["L1/B1/11"]
    assert (beam["status"], beam["flexure"]["status"], beam["shear"]["status"]) == ("missing",) * 3

    fill_in(OUT / "beam_sections.csv", As="3Ø20", As_top=2000, d=440, d_top=440, fy=400)
    fill_in(OUT / "beam_members.csv", As_top=0)
    assert checked()["L1/B1/11"]["flexure"]["status"] == "fail"
    fill_in(OUT / "beam_members.csv", As_top="")
    fill_in(OUT / "beam_sections.csv", As_top=0)
    run([[row for row in BEAMS if row[-1:] != [-80]], *FRAME[1:]], "--skip", "SLS")
    force = 300 * math.pi * 400
    strength = 0.9 * force * (440 - force / (0.85 * 25 * 300) / 2) / 1e6
    flexure = checked()["L1/B1/11"]["flexure"]
    assert (flexure["ratio"], flexure["case"]) == (pytest.approx(100 / strength, rel=1e-9), "-1.4X+D")


def test_a_column_gets_every_corner_of_its_envelope(run):
    run(FRAME)
    rows = rows_of(OUT / "columns.csv", b=400, h=600, n_b=3, n_h=5, db=20, ds=10, s=150, legs_b=4, legs_h=2)
    corners = {(p, mx, my) for p in (200, 1500) for mx in (120, -70) for my in (10, -40)}
    assert sorted((row["Pu"], row["Mux"], row["Muy"]) for row in rows) == sorted(corners)
    assert {(row["Vu_h"], row["Vu_b"], row["fy"]) for row in rows} == {(30, -9, 392.266)}
    assert rows[0]["Ab_corner"] == pytest.approx(490.8738521)


def test_both_sides_of_a_repeated_station_keep_their_own_envelope(run):
    sides = [
        ["B1", 11, "E", COMBO, step, 2, 0, shear, 0, 0, 0, moment]
        for step, shear, moment in [("Max", 5, 30), ("Max", 80, 10), ("Min", -7, -3), ("Min", 60, -20)]
    ]
    run([forces("Beam", *sides), *FRAME[2:]])
    assert [(row["Vu"], row["Mu"]) for row in rows_of(OUT / "beams.csv")] == [
        (-7, 30),
        (-7, -3),
        (80, 10),
        (80, -20),
    ]


def test_a_spectrum_acts_with_either_sign(run):
    run(
        [forces("Beam", ["B1", 11, "SPX", "LinRespSpec", "Max", 0, 0, 8, 0, 0, 0, 30]), *FRAME[2:]],
        "--combos",
        "SPX",
    )
    assert [row["Mu"] for row in rows_of(OUT / "beams.csv")] == [30, -30]


def test_design_envelopes_are_kept_whole_and_overstress_is_not_zero(run, checked):
    place = ["L1", "B1", "11", "B50x30", "End-I"]
    headings, units = "Story|Label|UniqueName|Section|Location|", [None] * 5 + ["kN-m", None, "kN-m"]
    moments = table(
        "Concrete Beam Flexure Envelope - ACI 318-19",
        headings + "(-) Moment|(-) Combo|(+) Moment|(+) Combo",
        units,
        [*place, -90, "U2", 30, "U1"],
    )
    shears = table(
        "Concrete Beam Shear Envelope - ACI 318-19",
        headings + "V|V Combo|T for At|T for At Combo",
        [None] * 5 + ["kN", None, "kN-m"],
        [*place, None, "O/S", 4, "U1"],
    )
    assert "overstressed" in run([moments, shears, SECTIONS]).out
    assert {(row["Mu"], row["Vu"]) for row in rows_of(OUT / "beams.csv")} == {(-90, ""), (30, "")}
    assert "Vu" in checked()["L1/B1/11"]["shear"]["missing"]
    assert run([moments, shears, SECTIONS], "--skip", "U2").status == 2


KIP, POUND, KGF = 4.4482216152605, 4.4482216152605e-3, 9.80665e-3


@pytest.mark.parametrize(
    ("force", "length", "kN", "m"),
    [
        ("kgf", "cm", KGF, 0.01),
        ("Tonf", "m", 1e3 * KGF, 1),
        ("Ton", "mm", 1e3 * KGF, 1e-3),
        ("Kip", "ft", KIP, 0.3048),
        ("Lb", "in", POUND, 0.0254),
    ],
)
def test_units_and_columns_in_any_order(run, force, length, kN, m):
    headings = "M2|V3|Station|M3|T|P|V2|Case Type|Output Case|Unique Name|Column|Story"
    moment = f"{force}-{length}"
    units = [moment, force, length, moment, moment, force, force]
    row = [5, 3, 7, 6, 4, -1, 2, COMBO, "U", 1, "C1", "L1"]
    run([table("Element Forces - Columns", headings, units, row), *FRAME[2:]])
    (read,) = rows_of(OUT / "columns.csv")
    assert [read[key] for key in ("Pu", "Vu_h", "Vu_b", "Tu", "Muy", "Mux", "station")] == pytest.approx(
        [kN, 2 * kN, 3 * kN, 4 * kN * m, 5 * kN * m, 6 * kN * m, 7 * m], rel=1e-10
    )


def test_a_row_that_has_lost_its_case_cannot_pass(report, checked):
    lost = ["L1", "B1", 11, None, COMBO, None, 4, 0, 5, 0, 0, 0, 900]
    assert "names no load case" in report([[*BEAMS, lost], *FRAME[1:]])["unresolved"]["L1/B1/11"]
    fill_in(OUT / "beam_sections.csv", As=2000, As_top=2000, d=440, d_top=440, fy=400)
    assert "Mu" in checked()["L1/B1/11"]["flexure"]["missing"]


def test_envelopes_without_unique_names(report):
    def envelope(title, headings, units, *cells):
        rows = [["L1", label, "B50x30", "Middle", *cells] for label in ("B1", "B2")]
        return table(title, f"Story|Label|Section|Location|{headings}", [None] * 4 + units, *rows)

    moments = envelope(
        "Concrete Beam Flexure Envelope",
        "(-) Moment|(-) Combo|(+) Moment|(+) Combo",
        ["kN-m", None, "kN-m"],
        -9,
        "U1",
        7,
        "U2",
    )
    shears = envelope("Concrete Beam Shear Envelope", "V|V Combo", ["kN"], 8, "U3")
    # The forces of B1 are unfactored.
    report([BEAMS[:4], moments, shears, ASSIGNED, SECTIONS])
    assert {(row["id"], row["Mu"], row["Vu"], row["h"]) for row in rows_of(OUT / "beams.csv", case="U3")} == {
        (member, moment, 8, 500) for member in ("L1/B1/11", "L1/B2") for moment in (-9, 7)
    }
    assert "M3" in report([shears, SECTIONS])["unresolved"]["L1/B2"]
    assert {(row["Mu"], row["Vu"]) for row in rows_of(OUT / "beams.csv")} == {("", 8)}
