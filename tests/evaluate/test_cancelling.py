"""3 in as an input and 3 in as a constant are a last digit apart in millimetres."""

import numpy as np
import pytest

from support import ruleset_of

RULES = ruleset_of("""
input x: in
input gap: in default x - 3 in
let margin = cases when x > 1 in: abs(2 * (3 in - x)) otherwise: 1 in
check divided: 1 <= abs(1 in / (x - 3 in))
check divided_later: 1 <= 1 in / max(margin, 0 in)
check by_a_default: 1 <= abs(1 in / gap)
check by_a_logarithm: 1 <= abs(1 / ln(x / 3 in))
check raised: 1 <= (margin / 1 in)^-0.5
check root: sqrt((x - 3 in) * 1 in) <= 1 in
check against_zero: x - 3 in >= 0 in
check guarded: 1 <= (cases when 3 in - x != 0 in: abs(1 in / (x - 3 in)) otherwise: 1)
""")
POLES = {"divided", "divided_later", "by_a_default", "by_a_logarithm", "raised"}


@pytest.mark.parametrize("rows", [1, 5000])
@pytest.mark.parametrize(("unit", "number"), [("in", 3), ("mm", 76.2), ("cm", 7.62), ("ft", 0.25)])
def test_equal_lengths_cancel_in_any_unit(unit, number, rows):
    result = RULES.check({f"x [{unit}]": np.array([number] + [number * 1.1] * (rows - 1))})
    assert {name: result.status(name)[0] for name in RULES.checks} == {
        name: "error" if name in POLES else "pass" for name in RULES.checks
    }


def test_a_small_difference_is_kept():
    result = RULES.check({"x [in]": 3.000000001})
    assert result.status()[0] == "pass"
    assert result.ratio("divided")[0] == pytest.approx(1e-9, rel=1e-5)
