"""A table that takes Polars, threads and temporary files gives what a short one gives."""

import io
from pathlib import Path

import numpy as np
import polars as pl
import pytest

from clausecheck.base import progress, storage
from clausecheck.cli import progress as bar
from clausecheck.evaluate import chunks
from clausecheck.inputs import tables
from clausecheck.inputs.cells import Texts
from clausecheck.inputs.formats import delimited, encoding
from support import ruleset_of
from table_support import RULE

ROWS = 300


def as_if_long(monkeypatch):
    monkeypatch.setattr(delimited, "SHORT_FILE", 0)
    monkeypatch.setattr(encoding, "BLOCK_SIZE", 2000)
    monkeypatch.setattr(storage, "MOST_ROWS_IN_MEMORY", 100)
    monkeypatch.setattr(tables, "FEW", 0)
    monkeypatch.setattr(chunks, "ROWS_PER_CHUNK", 32)


def beams(members):
    random = np.random.default_rng(3)
    return pl.DataFrame(
        {
            "id": [f"{number % members:03}" for number in range(ROWS)],
            "case": [f"C{number // members}" for number in range(ROWS)],
            "d [cm]": np.repeat([50, 30, 60], ROWS // 3),
            "As [cm^2]": random.uniform(5, 20, ROWS).round(2),
            "fc [MPa]": pl.Series([25.0] * ROWS).scatter([7, 200], [None, 250.0]),
            "Mu [kN*m]": random.uniform(-90, 90, ROWS).round(2),
            "lambda": pl.Series([1.0] * ROWS).scatter([3, 150], [None, 0.8]),
        }
    )


@pytest.mark.parametrize("members", [ROWS, 40])
@pytest.mark.parametrize("kind", ["csv", "parquet"])
def test_results_do_not_depend_on_the_length(kind, members, cli, write, monkeypatch):
    frame = beams(members)
    getattr(frame, f"write_{kind}")(write(f"t.{kind}", ""))
    command = ["check", f"t.{kind}", "--rules", write("member.rule", RULE)]
    commands = [command, [*command, "--format", "json"], ["explain", *command[1:], "--member", "007"]]
    short = [cli(*each) for each in commands]
    cli(*command, "--out", "short.csv")
    as_if_long(monkeypatch)
    assert [cli(*each) for each in commands] == short
    cli(*command, "--out", "long.csv")
    assert Path("long.csv").read_bytes() == Path("short.csv").read_bytes()

    d, steel, fc, moment, factor = (frame[:, at].to_numpy() for at in range(2, 7))
    ratios = abs(moment) * 1e6 / (np.nan_to_num(factor, nan=1) * steel * 1000 * fc * d * 10)
    found = short[1].json["members"]
    assert [member["id"] for member in found] == [f"{number:03}" for number in range(members)]
    assert found[9]["checks"][0]["ratio"] == pytest.approx(ratios[9::members].max(), rel=1e-12)


def test_words_are_listed_once_in_the_order_of_first_use():
    for cells in (["b", "a", "b", "c", "a"], pl.Series(["b", "a", "b", "c", "a"])):
        texts = Texts.joined([Texts.of(cells), Texts.of(["c", "d"])])[1:].compact()
        assert (list(texts.words), list(texts)) == (["a", "b", "c", "d"], ["a", "b", "c", "a", "c", "d"])
        assert (texts.index("c"), "e" in texts) == (2, False)


def test_working_in_place_spoils_no_input_and_no_shared_value(monkeypatch):
    monkeypatch.setattr(chunks, "ROWS_PER_CHUNK", 5000)
    rules = ruleset_of(
        """
        input x: number
        let twice = x * 2
        check a: (x * 1 + 1) * 3 <= max(twice, 0.5) + 1
        check b: min(x * 2, 1.5) - (x + 1) <= abs(x + 1) * 2
        let pick = cases when x < 0.25: -0.5 when x < 0.5: x - 1 otherwise: 1 / (x - 0.25)
        """
    )
    x = np.linspace(0, 1, 12_000)
    result = rules.check({"x": x})
    assert np.array_equal(x, np.linspace(0, 1, 12_000))
    assert np.array_equal(result.value("pick"), np.select([x < 0.25, x < 0.5], [-0.5, x - 1], 1 / (x - 0.25)))
    assert np.allclose(result.ratio("a"), (x + 1) * 3 / (np.maximum(2 * x, 0.5) + 1), rtol=1e-14)
    assert np.allclose(result.ratio("b"), (np.minimum(2 * x, 1.5) - x - 1) / (2 * x + 2), rtol=1e-14)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_bar_is_drawn_on_a_terminal_and_wiped(is_terminal, monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: is_terminal
    monkeypatch.setattr("sys.stderr", screen)
    monkeypatch.setattr(bar, "PATIENCE", 0)
    with bar.progress_bar():
        progress.advance("beams.csv", 1, 2)
    line = "beams.csv [" + "#" * 15 + " " * 15 + "]  50%"
    assert screen.getvalue() == (f"\r{line}\r{' ' * len(line)}\r" if is_terminal else "")


@pytest.mark.parametrize("kind", [np.array, pl.Series, lambda words: pl.Series(words, dtype=pl.Categorical)])
def test_long_columns_of_words_through_the_api(kind, monkeypatch):
    monkeypatch.setattr("clausecheck.inputs.batches.FEW", 0)
    rules = ruleset_of('input role: one of ("beam", "joist")\ncheck rib: role == "joist"')
    result = rules.check({"role": kind(["Joist", "beam", "", "slab", "Joist"])})
    assert list(result.status("rib")) == ["pass", "fail", "missing", "error", "pass"]
    assert "index 3" in result.reasons("rib", 3)[0]
