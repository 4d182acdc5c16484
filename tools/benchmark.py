"""Runs clausecheck and its peers side by side, checks that they agree, and prints the table of the docs.

    pip install -e ".[benchmark]"
    python tools/benchmark.py [api] [csv] [start] [columns] [long]

Each time is the least of several runs, taken in turn with the peer's. It exits with 1 if a target is missed.
"""

import compileall
import importlib.util
import json
import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import benchmark_peers as peers
import numpy as np
import polars as pl
from benchmark_columns import SECTIONS, random_columns, strength_by_concreteproperties

import clausecheck

RULE = Path(__file__).with_name("benchmark_beam.rule")
MILLION = 1_000_000
EVAL = ["eval", "mabhas9-1399/beam", "bw=300 mm", "h=500 mm", "d=440 mm", "As=1200 mm^2", "fc=25 MPa"]
EVAL += ["fy=400 MPa", "Mu=150 kN*m"]
# A process of its own measures the command, which would otherwise inherit this one's peak of memory.
_MEASURE = """
import json, resource, subprocess, sys, time
start = time.perf_counter()
ran = subprocess.run(sys.argv[1:], capture_output=True, text=True)
wall, used = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
peak = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(json.dumps([wall, used.ru_utime + used.ru_stime, peak, ran.stdout, ran.stderr, ran.returncode]))
"""


class Timing(NamedTuple):
    wall: float
    cpu: float
    peak: float = 0
    result: Any = None


class Line(NamedTuple):
    work: str
    target: str
    measured: str
    by_cpu: str
    is_met: bool | None


def call(function: Callable[[], Any]) -> Callable[[], Timing]:
    def timed() -> Timing:
        wall, cpu = time.perf_counter(), time.process_time()
        result = function()
        return Timing(time.perf_counter() - wall, time.process_time() - cpu, 0, result)

    return timed


def process(*arguments: object, cache: Callable[[], Path] | None = None) -> Callable[[], Timing]:
    def timed() -> Timing:
        settings = os.environ | ({"CLAUSECHECK_CACHE": str(cache())} if cache else {})
        command = [sys.executable, "-c", _MEASURE, sys.executable, *map(str, arguments)]
        wall, cpu, peak, out, err, status = json.loads(subprocess.check_output(command, env=settings))
        if status not in (0, 1, 3) or "Traceback" in err:
            raise SystemExit(err)
        return Timing(wall, cpu, peak, out)

    return timed


def in_turn(rounds: int, *runs: Callable[[], Timing]) -> list[Timing]:
    best = [run() for run in runs]
    for _ in range(rounds - 1):
        for at, run in enumerate(runs):
            new, old = run(), best[at]
            best[at] = Timing(
                min(new.wall, old.wall), min(new.cpu, old.cpu), max(new.peak, old.peak), new.result
            )
    return best


def agree(condition: Any, what: str) -> None:
    if not np.all(condition):
        raise SystemExit(f"the answers differ: {what}")


def figure(number: float) -> str:
    return (
        f"{float(f'{number:.2g}'):,.0f}"
        if number >= 100
        else f"{number:.2f}"
        if number < 10
        else f"{number:.0f}"
    )


def faster(work: str, ours: Timing, theirs: Timing, least: float, more_rows: float = 1) -> Line:
    wall, cpu = theirs.wall / ours.wall * more_rows, theirs.cpu / ours.cpu * more_rows
    return Line(work, f"{least:,} times as fast", figure(wall), figure(cpu), wall >= least)


def within(work: str, ours: Timing, theirs: Timing, most: float, more_rows: float = 1) -> Line:
    wall, cpu = ours.wall / theirs.wall / more_rows, ours.cpu / theirs.cpu / more_rows
    measured = f"{figure(wall)} ({ours.wall:.2f} s)"
    return Line(
        work, f"{most} times as long" if most != 1 else "no longer", measured, figure(cpu), wall <= most
    )


def api(folder: Path) -> Iterator[Line]:
    beams, ruleset = peers.random_beams(MILLION), clausecheck.load(RULE)
    data = {f"{name} [{unit}]": beams[name] for name, unit in peers.UNITS.items()}

    def check() -> Any:
        result = ruleset.check(data)
        return [[read(name) for name in peers.CHECKS] for read in (result.ratio, result.passes)]

    # OpenFisca computes in single precision.
    for name, module, make, rows, least, tolerance in (
        ("plain NumPy", "numpy", lambda: peers.with_numpy, MILLION, 0.8, 1e-12),
        ("OpenFisca", "openfisca_core", peers.openfisca, MILLION, 3, 1e-5),
        ("efficalc", "efficalc", peers.efficalc, 1000, 1000, 1e-12),
        ("ZEN", "zen", peers.zen, 1000, 1000, 1e-12),
    ):
        work = f"A million rows through the API, against {name}"
        if importlib.util.find_spec(module) is None:
            yield Line(work, f"{least:,} times as fast", "not installed", "", None)
            continue
        peer, sample = make(), {key: values[:rows] for key, values in beams.items()}
        ours, theirs = in_turn(40 if rows == MILLION else 5, call(check), call(partial(peer, sample)))
        for at, each in enumerate(peers.CHECKS):
            ratios, passes = ours.result[0][at][:rows], ours.result[1][at][:rows]
            agree(abs(ratios / theirs.result[0][at] - 1) <= tolerance, f"{name}, the ratio of {each}")
            agree(
                (passes == theirs.result[1][at]) | (abs(ratios - 1) <= max(tolerance, 1e-9)),
                f"{name}, {each}",
            )
        line = faster(work, ours, theirs, least, MILLION / rows)
        yield (
            line._replace(measured=f"{line.measured} ({ours.wall * 1000:.0f} ms)")
            if module == "numpy"
            else line
        )

    def in_words() -> Any:
        result = ruleset.check(data)
        return [[read(name) for name in peers.CHECKS] for read in (result.ratio, result.status)]

    ours, theirs = in_turn(40, call(in_words), call(partial(peers.with_numpy, beams)))
    line = faster("The same with the verdicts as words, against plain NumPy with none", ours, theirs, 0)
    yield line._replace(target="")


def write_beams(path: Path, rows: int) -> int:
    """Every row is a member of its own, which is the most work. Gives the number that fail, by NumPy."""
    frames, failing = [], 0
    for start in range(0, rows, MILLION):
        beams = peers.random_beams(MILLION, seed=1 + start)
        failing += int((np.max(peers.with_numpy(beams)[0], axis=0) > 1 + 1e-9).sum())
        ids = "B" + pl.int_range(start, start + MILLION, eager=True).cast(pl.String)
        frames.append(pl.DataFrame({"id": ids} | {f"{n} [{u}]": beams[n] for n, u in peers.UNITS.items()}))
    whole = pl.concat(frames)
    whole.write_csv(path) if path.suffix == ".csv" else whole.write_parquet(path)
    return failing


def checking(path: Path) -> Callable[[], Timing]:
    return process("-m", "clausecheck", "check", path, "--rules", RULE)


def agree_on_count(timing: Timing, failing: int) -> None:
    found = re.search(r"(\d+) fail", timing.result)
    agree(found and int(found[1]) == failing, f"NumPy has {failing} beams fail: {timing.result[:80]}")


def csv(folder: Path) -> Iterator[Line]:
    failing = write_beams(path := folder / "million.csv", MILLION)
    ours, theirs = in_turn(6, checking(path), process("-c", f"import polars; polars.read_csv({str(path)!r})"))
    agree_on_count(ours, failing)
    yield within(
        "`check` on a CSV of a million rows, against a process that reads it with Polars", ours, theirs, 3
    )


def start(folder: Path) -> Iterator[Line]:
    empty = (folder / f"cache{number}" for number in count())
    warm, imports, cold = in_turn(
        6,
        process("-m", "clausecheck", *EVAL, cache=lambda: folder / "cache"),
        process("-c", "import numpy, polars, pydantic"),
        process("-m", "clausecheck", *EVAL, cache=lambda: next(empty)),
    )
    agree(warm.result == cold.result, "with and without the cache")
    yield within(
        "Warm `eval` of `mabhas9-1399/beam`, against importing NumPy, Polars and pydantic", warm, imports, 1.5
    )
    yield within("Its first run, with an empty cache, against the warm run", cold, warm, 5)


def columns(folder: Path) -> Iterator[Line]:
    rows, work = (
        100_000,
        f"`mabhas9-1399/column`, 100,000 rows on {SECTIONS} sections, against concreteproperties",
    )
    if importlib.util.find_spec("concreteproperties") is None:
        yield Line(work, "1,000 times as fast", "not installed", "", None)
        return
    table, ruleset = random_columns(rows), clausecheck.load("mabhas9-1399/column")
    sample = np.arange(0, rows, rows // 10)
    few = ruleset.check(
        {name: each if isinstance(each, str) else each[sample] for name, each in table.items()}
    )
    # It knows no strength reduction, so it is asked at the same nominal force.
    forces = table["Pu [N]"][sample] / few.value("phi_x")
    strengths = [strength_by_concreteproperties(table, row) for row in sample.tolist()]
    ours, theirs = in_turn(
        3,
        call(lambda: ruleset.check(table)),
        call(lambda: [strength(force) for strength, force in zip(strengths, forces, strict=True)]),
    )
    expected = abs(table["Mux [N*mm]"][sample]) / (few.value("phi_x") * theirs.result)
    agree(abs(ours.result.ratio("flexure_x")[sample] / expected - 1) <= 0.005, "concreteproperties")
    line = faster(work, ours, theirs, 1000, rows / len(sample))
    yield line._replace(measured=f"{line.measured} ({ours.wall:.1f} s)")


def long(folder: Path) -> Iterator[Line]:
    for kind in ("CSV", "Parquet"):
        paths = [folder / f"{millions}.{kind.lower()}" for millions in (1, 10)]
        failing = [write_beams(paths[0], MILLION), write_beams(paths[1], 10 * MILLION)]
        one, ten = in_turn(2, *map(checking, paths))
        paths[1].unlink()
        agree_on_count(one, failing[0])
        agree_on_count(ten, failing[1])
        yield within(f"Ten million rows of {kind}, against ten runs on one million", ten, one, 1, 10)
        yield Line("Its peak of memory", "1.5 GB", f"{ten.peak / 1e9:.2f} GB", "", ten.peak < 1.5e9)


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text("utf-8")) if info.exists() else None
    return (
        f"{os.cpu_count()} cores of {named[1] if named else platform.machine()}, {platform.system()},"
        f" Python {platform.python_version()}, NumPy {np.__version__}, Polars {pl.__version__}"
    )


def main() -> None:
    parts = {each.__name__: each for each in (api, csv, start, columns, long)}
    if not set(sys.argv[1:]) <= parts.keys():
        raise SystemExit(__doc__)
    # As an installation does, or each process would compile the source again.
    compileall.compile_dir(Path(clausecheck.__file__).parent, quiet=1)
    print("| Work | Target | Measured | By CPU time | Met |\n|---|---|---|---|---|")
    loads, missed = [os.getloadavg()[0]], False
    with tempfile.TemporaryDirectory() as folder:
        for line in (line for name in sys.argv[1:] or parts for line in parts[name](Path(folder))):
            verdict = {True: "yes", False: "**no**", None: "not run"}[line.is_met] if line.target else ""
            print(f"| {' | '.join(line[:4])} | {verdict} |", flush=True)
            loads.append(os.getloadavg()[0])
            missed |= not line.is_met
    print(f"\nOn {hardware()}, at a load average of {min(loads):.1f} to {max(loads):.1f}, this run included.")
    sys.exit(missed)


if __name__ == "__main__":
    main()
