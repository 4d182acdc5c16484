"""Sorting rows by section, and leaving converged rows out of a solve, change no result."""

import numpy as np
import pytest

from clausecheck.evaluate import chunks, solving, subsets
from support import ruleset_of

RULES = """
input n: integer
input k: number
input P: number action
list bar of n items
let x = solve t between 0 and 50 such that sum(k * t^3 * index(bar) over bar) == P
let y = solve t between 0 and 50 such that (cases when t > 1.9 and t < 2: k / 0 otherwise: t^5) >= P
check low: x <= 2
check root: y <= 9
check each for each bar: x * index(bar) <= 5
"""


def test_shuffled_loads_on_a_few_sections(monkeypatch):
    random = np.random.default_rng(5)
    n, k = random.integers(1, 4, 600), random.choice([0.5, 2.0, np.nan], 600)
    load = 10 ** random.uniform(-3, 4, 600)
    rules, data = ruleset_of(RULES), {"n": n, "k": k, "P": load}
    monkeypatch.setattr(solving, "LEAST_ROWS_TO_THIN", 10**9)
    plain = rules.check(data)

    thinned = []
    monkeypatch.setattr(solving, "frame_of", lambda *given: thinned.append(1) or subsets.frame_of(*given))
    monkeypatch.setattr(solving, "LEAST_ROWS_TO_THIN", 2)
    monkeypatch.setattr(subsets, "LEAST_ROWS_OF_A_SECTION", 10)
    monkeypatch.setattr(chunks, "ROWS_PER_CHUNK_WITH_LISTS", 50)
    result = rules.check(data)
    assert thinned
    root = np.cbrt(load / (k * n * (n + 1) / 2))
    assert result.ratio("low") == pytest.approx(root / 2, rel=1e-9, nan_ok=True)
    assert result.ratio("each") == pytest.approx(root * n / 5, rel=1e-9, nan_ok=True)
    assert set(result.status("root")) == {"pass", "missing", "error"}
    for name in ("low", "root", "each"):
        assert list(result.status(name)) == list(plain.status(name))
    assert [result.missing("low", row) for row in range(600)] == [["k"] * int(each) for each in np.isnan(k)]
