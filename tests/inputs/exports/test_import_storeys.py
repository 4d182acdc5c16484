"""Heights, masses and drifts."""

import pytest

from export_support import OUT, rows_of, table


def storey_tables():
    drift = [
        [storey, case, direction, value * share]
        for storey, share in (("Roof", 0.5), ("L1", 1))
        for case, direction, value in (
            ("EQX", "X", 0.002),
            ("EQX", "Y", 0.0001),
            ("SPECX Max", "X", 0.003),
            ("1.2D+EQX", "X", 0.009),
        )
    ]
    return [
        table(
            "Story Data",
            "Name|Height|Elevation",
            [None, "mm", "mm"],
            ["Roof", 3000, 7000],
            ["L1", 4000, 4000],
            ["Ground", 0, 0],
        ),
        table(
            "Mass Summary by Story",
            "Story|UX|UY",
            [None, "kg", "kg"],
            ["Roof", 1e5, 1e5, "mine"],
            ["L1", 2e5, 2e5],
            ["Ground", 9e3, 9e3],
            [None, 3e5],
        ),
        table("Story Drifts", "Story|Load Case/Combo|Direction|Drift|X", [None] * 4 + ["m"], *drift),
    ]


def test_storeys(run, checked):
    notes = run(storey_tables(), "--format", "json", rules="std2800-4").json["notes"]
    columns = ("storey", "level", "height", "weight", "drift", "drift_edge")
    assert [[row[key] for key in columns] for row in rows_of(OUT / "storeys_X.csv")] == [
        ["Roof", 2, 3, 980.665, 4.5, 4.5],
        ["L1", 1, 4, 1961.33, 12, 12],
    ]
    assert "drift" not in rows_of(OUT / "storeys_Y.csv")[0]
    assert any("along Y; name one" in note for note in notes)
    given = ["zone=1", "soil=II", "importance_group=3", "system=intermediate_rc_frame"]
    members = checked(*(part for each in given for part in ("--set", each)))
    assert (members["X"]["storey_drift"]["item"], members["X"]["storey_drift"]["status"]) == (
        "storey L1",
        "pass",
    )
    assert members["Y"]["storey_drift"]["status"] == "missing"
    run(storey_tables(), "--drifts", "EQ?", rules="std2800-4")
    assert rows_of(OUT / "storeys_X.csv")[1]["drift"] == 8


def test_storeys_are_ordered_by_elevation(run):
    heights, *others = storey_tables()
    run([heights[:3] + heights[:2:-1], *others], rules="std2800-4")
    assert [(row["storey"], row["level"]) for row in rows_of(OUT / "storeys_X.csv")] == [
        ("Roof", 2),
        ("L1", 1),
    ]


def test_a_sum_under_the_base_is_no_storey(run):
    rows = [["L1", 2, 2], ["Base", 1, 1], ["Total", 3, 3]]
    run([table("Mass Summary by Story", "Story|UX|UY", [None, *["tonf-s²/m"] * 2], *rows)], rules="std2800-4")
    assert rows_of(OUT / "storeys_X.csv") == [
        {"storey": "L1", "level": 1, "weight": pytest.approx(2 * 9.80665**2)}
    ]


def test_each_diaphragm_counts_once(run):
    def masses(*rows):
        return table(
            "Mass Summary by Diaphragm", "Story|Diaphragm|Mass X|Mass Y", [None, None, "ton", "ton"], *rows
        )

    first, second = ["L1", "D1", 100, 100], ["L1", "D2", 200, 200]
    run([masses(first), masses(first, second)], rules="std2800-4")
    assert rows_of(OUT / "storeys_X.csv")[0]["weight"] == pytest.approx(300 * 9.80665)


def test_every_earthquake_case_gives_drifts(report):
    quakes = ["EX", "EPX", "ENX", "EQ_X", "SPX", "EX+e", "Lateral", "Dynamic"]
    drifts = [["L1", case, "X", 0.001] for case in [*quakes, "Extra", "Wind X", "EX+0.9D"]]
    tables = [
        storey_tables()[0],
        table("Story Drifts", "Story|Load Case/Combo|Direction|Drift", [], *drifts),
        table("Load Patterns", "Name|Type", [], ["Lateral", "Seismic"]),
        table(
            "Load Cases - Summary",
            "Name|Type",
            [],
            ["Lateral", "Linear Static"],
            ["Dynamic", "Response Spectrum"],
        ),
    ]
    assert f"greatest under: {', '.join(quakes)} No earthquake" in report(tables, rules="std2800-4")["notes"]
