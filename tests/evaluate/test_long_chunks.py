"""Long chunks take other paths than short ones: they reuse arrays, and select by bits."""

import gc
import multiprocessing
import os
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clausecheck.evaluate import chunks
from clausecheck.evaluate.arrays import LONG, codes_in, looked_up, selected
from generated_formulas import INPUTS, columns, formulas, numbers, rows_of
from support import ruleset_of

ROWS = 2 * LONG


@settings(max_examples=60)
@given(formulas, formulas, rows_of(st.one_of(numbers, numbers, numbers, st.none())))
def test_a_row_among_thousands_is_as_it_is_alone(left, right, rows):
    rules = ruleset_of(f"{INPUTS}let y = {left.text}\ncheck c: y <= {right.text} applies when y != 1")
    picks = np.random.default_rng(0).integers(len(rows), size=ROWS)
    few = {name: np.array(column, float) for name, column in columns(rows).items()}
    short, long = rules.check(few), rules.check({name: column[picks] for name, column in few.items()})
    assert long.status("c").tolist() == short.status("c")[picks].tolist()
    np.testing.assert_allclose(long.ratio("c"), short.ratio("c")[picks], rtol=1e-12)
    for row, pick in enumerate(picks[:8].tolist()):
        assert long.missing("c", row) == short.missing("c", pick)


def test_a_value_that_two_formulas_read_is_not_written_over():
    rules = ruleset_of("""
    input x: number
    let twice = 2 * x
    let same = twice * 1
    check first: (same + 1) * 3 <= max(twice, 4, x) * 5
    check second: abs(same - 7) <= x + 100
    """)
    x = np.linspace(1, 9, ROWS)
    result = rules.check({"x": x})
    rules.check({"x": x + 50})
    np.testing.assert_array_equal(result.ratio("first"), (2 * x + 1) * 3 / (np.maximum(2 * x, 4) * 5))
    np.testing.assert_array_equal(result.ratio("second"), abs(2 * x - 7) / (x + 100))
    np.testing.assert_array_equal(x, np.linspace(1, 9, ROWS))


def test_a_fault_that_later_arithmetic_hides_is_an_error_of_its_own_let():
    rules = ruleset_of("""
    input x: number
    let inverse = 1 / x
    let capped = min(inverse, 5) + 1
    check c: capped <= 10
    """)
    result = rules.check({"x": np.arange(ROWS) % 3})
    assert result.status("c").tolist() == [("error", "pass", "pass")[row % 3] for row in range(ROWS)]
    assert "inverse" in result.reasons("c", 3)[0]


def test_a_chain_longer_than_a_stretch():
    lets = "".join(f"let v{n + 1} = v{n} + {n}\n" for n in range(200))
    rules = ruleset_of(f"input v0: number\n{lets}check c: v200 <= 1")
    np.testing.assert_array_equal(rules.check({"v0": np.arange(ROWS)}).ratio("c"), np.arange(ROWS) + 19_900)


@pytest.mark.parametrize("dtype", [np.float64, np.int8, np.uint8, np.int64, np.bool_])
def test_selection_by_bits_is_where(dtype):
    random = np.random.default_rng(1)
    mask, (a, b) = random.random(ROWS) < 0.5, random.integers(0, 100, (2, 3, ROWS)).astype(dtype)
    if dtype == np.float64:
        a[0, ::5], b[0, ::7] = np.nan, -np.inf
    for pair in ((a, b), (a[0], b), (a[0, 1], b[0]), (a[0], b[0, 1]), (a[0, 1], b[0, 2])):
        np.testing.assert_array_equal(selected(mask, *pair), np.where(mask, *pair), strict=True)


def test_few_codes_are_looked_up_by_comparison():
    codes = np.random.default_rng(1).choice(np.array([0, 2, 5], np.uint8), ROWS)
    assert codes_in(codes, 7) == [0, 2, 5]
    table = [3, 9, 0, 9, 9, 200, 9]
    assert looked_up(table, codes, np.uint8).tolist() == [table[code] for code in codes]
    assert looked_up(table, codes, np.bool_).tolist() == [code != 2 for code in codes]


ROOT_RULES = "input P: number\nlet x = solve t between 0 and 50 such that t^3 == P\ncheck c: x <= 2"


def test_a_run_with_a_solve_leaves_nothing_for_the_garbage_collector():
    rules, data = ruleset_of(ROOT_RULES), {"P": np.linspace(1, 99, 50_000)}
    rules.check(data)
    gc.disable()
    tracemalloc.start()
    try:
        rules.check(data)
        left = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
        gc.enable()
    assert left < data["P"].nbytes


@pytest.mark.skipif(not hasattr(os, "fork"), reason="the system has no fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_has_threads_of_its_own(monkeypatch):
    monkeypatch.setattr(chunks, "ROWS_PER_CHUNK", 2)
    rules, data = ruleset_of(ROOT_RULES), {"P": np.array([1.0, 7, 9, 27, 5])}
    assert rules.check(data).passes("c").sum() == 3
    child = multiprocessing.get_context("fork").Process(
        target=lambda: os._exit(int(rules.check(data).passes("c").sum())), daemon=True
    )
    child.start()
    child.join(60)
    assert child.exitcode == 3


@pytest.mark.parametrize("threads", [1, 2, 4])
def test_chunks_come_in_order_each_once_and_a_fault_in_one_is_raised(monkeypatch, threads):
    monkeypatch.setattr(chunks, "_threads", lambda: threads)
    monkeypatch.setattr(chunks, "_pool", lambda process: pool)
    ran = []

    def job(number):
        ran.append(number)
        time.sleep(number % 3 / 1000)
        return 60 // (60 - number)

    with ThreadPoolExecutor(3) as pool:
        found = list(chunks._in_order([partial(job, number) for number in range(60)]))
        assert (found, sorted(ran)) == ([60 // (60 - number) for number in range(60)], list(range(60)))
        with pytest.raises(ZeroDivisionError):
            list(chunks._in_order([partial(job, number) for number in range(55, 65)]))
