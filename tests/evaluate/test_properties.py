"""Seeded properties of the engine."""

import math
import random
import re

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import clausecheck
from clausecheck.evaluate import chunks
from clausecheck.language.symbolic import to_standard
from clausecheck.model.printing import print_formula
from generated_formulas import INPUTS, NAMES, UndefinedError, columns, formulas, numbers, rows_of
from support import compile_text, ruleset_of


def exactly(formula, row):
    try:
        return float(formula.exact({name: sympy.Rational(number) for name, number in row.items()}))
    except UndefinedError:
        return math.nan


@settings(max_examples=200)
@given(formulas, rows_of(numbers))
def test_batch_equals_exact_evaluation(formula, rows):
    result = ruleset_of(f"{INPUTS}let y = {formula.text}\ncheck c: y <= 1e99").check(columns(rows))
    expected = [exactly(formula, row) for row in rows]
    np.testing.assert_allclose(result.value("y"), expected, rtol=1e-11, atol=1e-12)
    assert list(result.status("c")) == ["error" if math.isnan(each) else "pass" for each in expected]


@settings(max_examples=60)
@given(formulas, rows_of(numbers))
def test_the_sympy_meaning_is_that_of_the_text(formula, rows):
    meaning = compile_text(f"{INPUTS}let y = {formula.text}").meanings["value", "y"]
    if not math.isnan(expected := exactly(formula, rows[0])) and "cases" not in formula.text:
        at = {sympy.Symbol(name): sympy.Rational(number) for name, number in rows[0].items()}
        assert float(to_standard(meaning.xreplace(at))) == pytest.approx(expected)


@settings(max_examples=80)
@given(formulas, rows_of(numbers))
def test_a_printed_formula_parses_back_to_the_same_value(formula, rows):
    printed = print_formula(compile_text(f"{INPUTS}let y = {formula.text}").ruleset.values["y"].formula)
    found = ruleset_of(f"{INPUTS}let y = {printed}").check(columns(rows)).value("y")
    np.testing.assert_allclose(found, [exactly(formula, row) for row in rows], rtol=1e-11, atol=1e-12)


def conditional_check(left, right, applies, unless):
    return ruleset_of(
        f"{INPUTS}check c: {left.text} <= {right.text} or {right.text} > 2 and {left.text} < 3"
        f" applies when {applies.text} > 0 unless {unless.text} > 1"
    )


@settings(max_examples=60)
@given(formulas, formulas, formulas, formulas, rows_of(numbers))
def test_withholding_an_input_only_ever_withholds_the_verdict(left, right, applies, unless, rows):
    rules = conditional_check(left, right, applies, unless)
    complete = rules.check(columns(rows)).status("c")
    for name in NAMES:
        partial = rules.check(columns(rows) | {name: None})
        for row, (before, after) in enumerate(zip(complete, partial.status("c"), strict=True)):
            assert after != "pass" or before != "fail"
            assert after not in ("fail", "not_applicable") or after == before
            assert partial.missing("c", row) == ([name] if after == "missing" else [])


@settings(max_examples=60)
@given(formulas, formulas, formulas, formulas, rows_of(st.one_of(numbers, numbers, st.none(), st.just("?"))))
def test_a_row_does_not_depend_on_the_rows_beside_it(left, right, applies, unless, rows):
    rules = conditional_check(left, right, applies, unless)
    together = rules.check(columns(rows))
    for position, row in enumerate(rows):
        alone = rules.check(columns([row]))
        assert together.status("c")[position] == alone.status("c")[0]
        assert together.missing("c", position) == alone.missing("c")
        assert len(together.reasons("c", position)) == len(alone.reasons("c"))


def random_beams(count):
    generator = np.random.default_rng(2)
    sizes = {
        "bw [mm]": (200, 600),
        "h [mm]": (400, 900),
        "As [mm^2]": (200, 5000),
        "As_top [mm^2]": (0, 3000),
    }
    sizes |= {"Av [mm^2]": (50, 400), "s [mm]": (80, 400), "fc [MPa]": (18, 72), "fy [MPa]": (300, 560)}
    sizes |= {"Mu [kN*m]": (-500, 500), "Vu [kN]": (-500, 500), "Tu [kN*m]": (-20, 20), "ln [m]": (2, 9)}
    beams = {name: generator.uniform(*bounds, count).round(1) for name, bounds in sizes.items()}
    for column in beams.values():
        column[generator.random(count) < 0.03] = np.nan
    return beams


DRAWING = {"cover": "40 mm", "db": "20 mm", "ds": "10 mm"}


def assert_same_verdicts(rules, expected, found, order=slice(None)):
    for check in rules.checks:
        assert list(found.status(check)) == list(expected.status(check)[order]), check
        np.testing.assert_allclose(found.ratio(check), expected.ratio(check)[order], rtol=1e-9, err_msg=check)


def test_verdicts_do_not_depend_on_input_units():
    other = {"mm": ("in", 25.4), "m": ("ft", 0.3048), "mm^2": ("cm2", 100), "MPa": ("kgf/cm2", 0.0980665)}
    other |= {"kN": ("kip", 4.4482216152605), "kN*m": ("tonf-m", 9.80665)}
    rules, beams, converted = clausecheck.load("mabhas9-1399/beam"), random_beams(500), {}
    for key, column in beams.items():
        name, unit = key.removesuffix("]").split(" [")
        converted[f"{name} [{other[unit][0]}]"] = column / other[unit][1]
    expected = rules.check(beams | DRAWING)
    assert {"pass", "fail", "missing", "error"} <= set(expected.status("flexure"))
    assert_same_verdicts(rules, expected, rules.check(converted | DRAWING))


def test_verdicts_do_not_depend_on_row_order_or_chunk_size(monkeypatch):
    rules, beams = clausecheck.load("mabhas9-1399/beam"), random_beams(300)
    expected, order = rules.check(beams | DRAWING), np.random.default_rng(3).permutation(300)
    monkeypatch.setattr(chunks, "ROWS_PER_CHUNK", 17)
    assert_same_verdicts(
        rules, expected, rules.check({k: v[order] for k, v in beams.items()} | DRAWING), order
    )


@pytest.mark.parametrize("seed", range(3))
def test_verdicts_and_the_hash_do_not_depend_on_statement_order(seed):
    text = """
    input bw: mm
    input d: mm default h - 60 mm
    input h: mm
    input As: mm^2
    input fy: MPa
    input Mu: kN*m
    function lever(depth: mm): mm = depth - a / 2
    let a = As * fy / (20 MPa * bw)
    let Mn = As * fy * lever(d)
    scope shallow: a < d / 2
    check flexure: abs(Mu) <= 0.9 * Mn
    """
    statements = re.findall(r"\S.*", text)
    random.Random(seed).shuffle(statements)
    written, shuffled = ruleset_of(text), ruleset_of("\n".join(statements))
    beams = {key: column for key, column in random_beams(100).items() if key.split()[0] in written.inputs}
    assert_same_verdicts(written, written.check(beams), shuffled.check(beams))
    assert written.hash == shuffled.hash
