import numpy as np
import pandas as pd
import polars as pl
import pytest

import clausecheck
from support import ROOT, ruleset_of

TIE = ruleset_of("""
input As: mm^2 range 10 .. 9000
input fy: MPa
input Tu: kN default 0 action
input kind: one of ("plain", "deformed") default "deformed"
input exempt: boolean default false
let Tn: kN = As * fy
let is_plain = kind == "plain"
check tension: Tu <= Tn unless exempt
check size: As >= 100 mm^2
""")
COLUMNS = {
    "As [cm^2]": [2.5, 2.5, None, 999.0, 2.5],
    "fy": ["400 MPa"] * 5,
    "Tu [kN]": [50, 125, 50, 50, None],
    "kind": ["plain", None, "Deformed", "plain", "plain"],
    "exempt": [False, None, False, False, False],
}


@pytest.mark.parametrize(
    "make", [dict, pl.DataFrame, pd.DataFrame, lambda c: pd.DataFrame(c).convert_dtypes()], ids=range(4)
)
def test_mappings_and_frames_give_one_entry_for_each_row(make):
    result = TIE.check(make({"id": list("abcde"), **COLUMNS}))
    assert list(result.status("tension")) == ["pass", "fail", "missing", "error", "missing"]
    assert list(result.status()) == ["pass", "fail", "missing", "error", "missing"]
    assert list(result.passes("tension")) == list(result.passes()) == [True, False, False, False, False]
    np.testing.assert_array_equal(result.ratio("tension"), [0.5, 1.25, np.nan, np.nan, np.nan])
    np.testing.assert_allclose(result.value("Tn [N]"), [1e5, 1e5, np.nan, np.nan, 1e5])
    assert list(result.value("is_plain")) == [True, False, False, True, True]
    assert (result.missing("tension", 2), result.missing("tension", 4)) == (["As"], ["Tu"])
    assert "outside its range" in result.reasons("tension", 3)[0]


@pytest.mark.parametrize("rows", [1000, 1001, 1003])
def test_many_rows_have_their_statuses_in_order(rows):
    picks = np.random.default_rng(rows).integers(4, size=rows)
    result = TIE.check({"As [mm^2]": np.array([200, 50, np.nan, 1e6])[picks]})
    assert result.status("size").tolist() == [("pass", "fail", "missing", "error")[at] for at in picks]
    assert result.passes("size").tolist() == [at == 0 for at in picks]


def test_what_does_not_apply_does_not_pass():
    assert TIE.check({"exempt": True}).passes("tension").tolist() == [False]


def test_scalars_alone_are_one_row_and_empty_arrays_none():
    assert list(TIE.check({"As": "200 mm^2", "fy [MPa]": 400}).status()) == ["pass"]
    assert len(TIE.check({"As [mm^2]": np.array([])}).status("size")) == 0


def test_infinity_and_masked_entries_are_never_numbers():
    areas = np.ma.masked_array([200, np.inf, -np.inf, 200], [0, 0, 0, 1])
    assert list(TIE.check({"As [mm^2]": areas}).status("size")) == ["pass", "error", "error", "missing"]


def test_the_arrays_given_are_not_changed():
    areas = np.array([2.5, np.nan, 999])
    TIE.check({"As [cm^2]": areas})
    np.testing.assert_array_equal(areas, [2.5, np.nan, 999])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"As": np.array([200.0])}, "needs a unit"),
        ({"As": 200}, "needs a unit"),
        ({"As [mm]": [200]}, "is an area"),
        ({"As [mm^2]": [1, 2], "fy [MPa]": [1, 2, 3]}, "differ in length"),
        ({"kindd": "plain"}, "looks like kind"),
        ({"As [mm^2]": 1, "As [cm^2]": 1}, "two columns"),
        ([1, 2], "give a mapping"),
    ],
)
def test_bad_data_is_refused(data, message):
    with pytest.raises(clausecheck.InputError, match=message):
        TIE.check(data)


def test_a_let_cannot_be_set_from_data():
    with pytest.warns(UserWarning, match="Tn"):
        result = TIE.check({"As": "100 mm^2", "fy": "400 MPa", "Tu": "50 kN", "Tn": "900 kN"})
    assert result.status("tension")[0] == "fail"


def test_a_check_that_was_left_out_has_no_result():
    result = TIE.check(COLUMNS, only=["size"])
    for name, message in (("tension", "left out"), ("sise", "did you mean size")):
        with pytest.raises(clausecheck.InputError, match=message):
            result.status(name)


def test_explain_derives_the_row_that_is_asked_for():
    assert "125 kN <= 100 kN" in TIE.check(COLUMNS).explain("tension", 1)


def test_check_file_returns_what_the_command_prints(cli):
    rib = ROOT / "examples" / "waffle_rib.toml"
    assert clausecheck.check_file(rib) == cli("check", rib, "--format", "json").json
    assert clausecheck.check_file(rib, overrides={"As": "6.5 cm^2"})["members"][0]["status"] == "pass"
