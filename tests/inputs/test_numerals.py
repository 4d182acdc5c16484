import math
import tomllib

import pytest

from clausecheck.base.errors import InputError
from clausecheck.inputs.bars import read_bars
from clausecheck.inputs.numerals import DoubtfulError, Notation, notation_of, read_numeral
from clausecheck.units import parse_unit
from support import ROOT


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("26.2", 26.2, ""),
        ("26,2 cm", 26.2, "cm"),
        ("-0,125", -0.125, ""),
        ("1234,567", 1234.567, ""),
        ("1.250", 1.25, ""),
        (".5", 0.5, ""),
        ("12.", 12, ""),
        ("1,5E+3", 1500, ""),
        ("2e-3kN", 0.002, "kN"),
        ("1,234.5", 1234.5, ""),
        ("1.234,5", 1234.5, ""),
        ("1,234,567", 1234567, ""),
        ("1.234.567", 1234567, ""),
        ("1\u00a0234,5", 1234.5, ""),
        ("1'250", 1250, ""),
        ("۲۶/۲", 26.2, ""),
        ("\u200f٢٦/٢\u200e cm", 26.2, "cm"),
        ("۳/۵", 3.5, ""),
        ("۶٫۲۸۳", 6.283, ""),
        ("۱٬۲۵۰", 1250, ""),
        ("−۴/۰۰۹", -4.009, ""),
        ("12-", -12, ""),
        ("۱۲/۵-", -12.5, ""),
        ("۱٬۲۵۰/۵", 1250.5, ""),
        ("۱,۲۵۰/۵ kN", 1250.5, "kN"),
        ("0/85", 0.85, ""),
        ("２６．２", 26.2, ""),
        ("7/8 in", 0.875, "in"),
        ("1 1/4 in", 1.25, "in"),
        ('1-1/2"', 1.5, "in"),
        ("5 1/s", 5, "1/s"),
        ("2 %", 2, "%"),
    ],
)
def test_forms_that_leave_no_doubt(text, value, unit):
    assert read_numeral(text)[:2] == (value, unit)


@pytest.mark.parametrize(
    "text",
    ["", ".", "-", "5,", "1.2.3", "1,23,456", "12 34", "1,234.567,8", "-12-", "12,-", "12.-", "(12)",
     "nan", "inf", "1_000", "about 5", "1/2/3", "2 5/4", "2020-01-12", "--5", "۵/۰/۱", "1" * 500],
)  # fmt: skip
def test_what_is_not_a_number(text):
    with pytest.raises(InputError, match="not a number"):
        read_numeral(text)


def test_a_power_is_not_taken_for_a_digit():
    with pytest.raises(InputError):
        parse_unit(read_numeral("10²").unit)


@pytest.mark.parametrize("text", ["1,250", "-6,283", "3/5", "26/2 cm", "3/5 in", "۳/۴ in", "1/0"])
def test_a_doubtful_form_names_the_option(text):
    with pytest.raises(DoubtfulError, match="--decimal"):
        read_numeral(text)


@pytest.mark.parametrize(
    ("others", "text", "value"),
    [
        (["26,2"], "6,283", 6.283),
        (["26,2"], "1.250", 1250),
        (["26.2"], "1,250", 1250),
        (["1,234,567"], "1,250", 1250),
        (["26,2", "26.2"], "1.250", 1.25),
        (["۲۶/۲"], "3/5", 3.5),
        (["۲۶/۲"], "7/8 in", 0.875),
    ],
)
def test_other_cells_settle_it(others, text, value):
    assert read_numeral(text, notation_of(others)).value == value


@pytest.mark.parametrize(
    ("others", "text"),
    [(["26,2", "26.2"], "1,250"), (["1.250", "6,283"], "1,250"), (["۲۶/۲"], "1,250"), (["26.2"], "3/5")],
)
def test_other_cells_that_settle_nothing(others, text):
    with pytest.raises(DoubtfulError):
        read_numeral(text, notation_of(others))


@pytest.mark.parametrize(
    ("mark", "text", "value"),
    [("comma", "1,250", 1.25), ("point", "1,250", 1250), ("slash", "3/5", 3.5), ("point", "3/5", 0.6)],
)
def test_the_user_settles_it(mark, text, value):
    assert read_numeral(text, Notation(frozenset([mark]), is_stated=True)).value == value


def test_a_stated_point_does_not_halve_26():
    with pytest.raises(DoubtfulError):
        read_numeral("26/2", Notation(frozenset(["point"]), is_stated=True))


def test_a_column_of_inches_takes_fractions():
    assert read_numeral("7/8", unit="in").value == 0.875


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("3Ø20", "mm^2", 300 * math.pi),
        ("2T16+1T20", "mm^2", 228 * math.pi),
        ("2 φ 16 + Φ20", "mm^2", 228 * math.pi),
        ("3\uf06620", "mm^2", 300 * math.pi),
        ("4#8", "mm^2", 4 * 0.79 * 645.16),
        ("4-#8", "mm^2", 4 * 0.79 * 645.16),
        ("Ø20", "mm", 20),
        ("#8", "mm", 25.4),
    ],
)
def test_bars(text, unit, expected):
    assert read_bars(text, parse_unit(unit).dimension) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "unit", "why"),
    [
        ("4#13", "mm^2", "no bar #13"),
        ("3Ø20", "mm", "one bar"),
        ("Ø10@150", "mm^2", "without their spacing"),
        ("3Ø20", "MPa", "only for an area"),
        ("3Ø99", "mm^2", "at most"),
    ],
)
def test_bars_that_are_refused(text, unit, why):
    with pytest.raises(InputError, match=why):
        read_bars(text, parse_unit(unit).dimension)


@pytest.mark.parametrize("text", ["20", "3Ø20+5", "20 tf"])
def test_what_is_not_bars(text):
    assert read_bars(text, parse_unit("mm^2").dimension) is None


def test_each_listed_bar_has_the_area_of_its_diameter():
    listed = tomllib.loads((ROOT / "rules" / "bar_sizes.toml").read_text("utf-8"))
    assert len(listed) == 11
    for name, bar in listed.items():
        diameter, area = (float(bar[key].split()[0]) for key in ("diameter", "area"))
        assert area == round(math.pi * diameter**2 / 4, 2)
        assert int(name[1:]) > 8 or diameter == int(name[1:]) / 8
