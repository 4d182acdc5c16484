"""The Python API."""

import os
import warnings
from collections.abc import Collection, Mapping
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from clausecheck.base.errors import InputError
from clausecheck.base.spelling import join_words
from clausecheck.checking.project import check_one, check_project
from clausecheck.checking.results import lowest_counted
from clausecheck.evaluate.collecting import CheckColumn
from clausecheck.evaluate.run import run_checks, run_node
from clausecheck.explain.explanation import derivations
from clausecheck.explain.fixes import find_remedies
from clausecheck.inputs.batches import from_arrays
from clausecheck.inputs.names import check_names, split_heading, value_named
from clausecheck.inputs.project import Request, read_project
from clausecheck.inputs.values import ValueReader
from clausecheck.library.loading import load_ruleset
from clausecheck.model.batch import Batch
from clausecheck.model.ruleset import CompiledRuleset
from clausecheck.model.status import Status
from clausecheck.report.explanation import explanation_text
from clausecheck.report.reasons import faults
from clausecheck.report.records import project_record
from clausecheck.report.wording import Wording

_STATUS_WORDS = np.array([status.word for status in Status], dtype=object)
_FOUR_WORDS = _STATUS_WORDS[np.indices([len(Status)] * 4).reshape(4, -1).T].copy(order="C")


def load(ruleset: str | os.PathLike[str]) -> "Ruleset":
    """Loads a ruleset by its id, or from a `.rule` file. Raises RuleError if the file has errors."""
    return Ruleset(load_ruleset(ruleset if isinstance(ruleset, str) else Path(ruleset)))


def check_file(
    path: str | os.PathLike[str],
    *,
    rules: str | None = None,
    overrides: Mapping[str, object] | None = None,
    only: Collection[str] | None = None,
) -> dict[str, Any]:
    """Checks a table or a project file, and returns what `clausecheck check --format json` prints."""
    project = read_project(Path(path), Request(rules, overrides or {}, _names(only)))
    return project_record(check_project(project), Wording())


def _names(only: Collection[str] | None) -> Collection[str] | None:
    return [only] if isinstance(only, str) else only


def _in_words(statuses: NDArray[np.int8]) -> NDArray[Any]:
    """Four at a time, since NumPy pays for each run of objects that it copies."""
    if len(statuses) < 1000:
        return _STATUS_WORDS.take(statuses)
    padded = np.zeros(-(-len(statuses) // 4) * 4, np.int16)
    padded[: len(statuses)] = statuses
    codes = reduce(lambda code, each: code * len(Status) + each, padded.reshape(-1, 4).T)
    return _FOUR_WORDS.take(codes, axis=0).ravel()[: len(statuses)]


class Ruleset:
    """Made by `load`."""

    def __init__(self, compiled: CompiledRuleset) -> None:
        self._compiled = compiled

    def __repr__(self) -> str:
        return f"<Ruleset {self.id}>"

    @property
    def id(self) -> str:
        return self._compiled.id

    @property
    def hash(self) -> str:
        """Changes when the meaning of the rules does, and not with comments, labels or layout."""
        return self._compiled.hash

    @property
    def inputs(self) -> dict[str, str]:
        """The declared unit of each input, or "" if it has none."""
        return {name: value.type.unit for name, value in self._compiled.inputs.items()}

    @property
    def checks(self) -> list[str]:
        """The names of the checks, scope guards, reviews and advice."""
        return list(self._compiled.checks)

    def check(self, data: Any, *, only: Collection[str] | None = None) -> "Result":
        """Checks each row of a Polars or pandas frame, or of a mapping from names to arrays and scalars.

        A unit goes in the name ("bw [mm]") or in the value ("25 MPa"). None and NaN are not given.
        """
        check_names(_names(only) or (), [self._compiled])
        batch, unknown = from_arrays(self._compiled, data)
        if unknown:
            warnings.warn(f"not inputs of {self.id}, and not used: {join_words(unknown)}", stacklevel=2)
        return Result(self._compiled, batch, _names(only))


class Result:
    """Made by `Ruleset.check`. Each array has one entry for each row.

    The arrays that were checked are not copied, and `value`, `reasons` and `explain` read them again.
    """

    def __init__(self, ruleset: CompiledRuleset, batch: Batch, only: Collection[str] | None) -> None:
        self._ruleset, self._batch, self._only = ruleset, batch, only
        self._verdicts = run_checks(ruleset, batch, only)

    def __len__(self) -> int:
        return self._batch.rows

    def __repr__(self) -> str:
        return f"<Result of {self._ruleset.id}: {len(self)} rows>"

    def status(self, check: str | None = None) -> NDArray[Any]:
        """The status of one check, or of the whole row: "pass", "fail", "missing" and so on."""
        return _in_words(self._statuses(check))

    def passes(self, check: str | None = None) -> NDArray[np.bool_]:
        """True where the status is "pass", and only there. For many rows it is far quicker than `status`."""
        return np.equal(self._statuses(check), np.int8(Status.PASS))

    def ratio(self, check: str) -> NDArray[np.float64]:
        """Demand over capacity. It is NaN where it has no meaning, so read the verdict from `status`."""
        return np.require(self._column(check).ratio, requirements="W")

    def value(self, name: str) -> NDArray[Any]:
        """An input or a let, in its declared unit or as "Mn [kip*ft]" asks. NaN or None where it has none.

        A value for each item of a list has a second axis, as long as the longest list.
        """
        heading = split_heading(name)
        value = value_named(self._ruleset, heading.name, lets_too=True)
        scale = ValueReader(self._ruleset, value, heading.unit or value.type.unit).scale()
        numbers = np.moveaxis(run_node(self._ruleset, self._batch, value.node, value.lists), -1, 0)
        if value.type.kind in ("number", "integer"):
            return numbers / scale
        words = np.array(
            [*(self._ruleset.program.texts if value.type.kind == "text" else (False, True)), None], object
        )
        return words.take(np.nan_to_num(numbers, nan=-1).astype(np.intp))

    def missing(self, check: str, row: int = 0) -> list[str]:
        """The inputs that a check lacks in one row."""
        column = self._column(check)
        return (
            list(self._verdicts.ledger.read(column.notes_at(row)).missing)
            if column.status[row] == Status.MISSING
            else []
        )

    def reasons(self, check: str, row: int = 0) -> list[str]:
        """Why a check is in error in one row."""
        grounds = self._verdicts.ledger.read(self._column(check).notes_at(row))
        return faults(self._ruleset, self._batch, range(len(self))[row], grounds, Wording())

    def explain(self, name: str | None = None, row: int = 0) -> str:
        """The derivation of a check or a value in one row. By default: of what fails or governs there."""
        member = check_one(self._ruleset, self._batch.row(range(len(self))[row]), f"row {row}", self._only)
        remedies = find_remedies(member, [member.first_row])
        return explanation_text(member, derivations(member, name), remedies, Wording())

    def _statuses(self, check: str | None) -> NDArray[np.int8]:
        if check is not None:
            return self._column(check).status
        worst = np.full(len(self), Status.NOT_APPLICABLE, np.int8)
        for name, column in self._verdicts.columns.items():
            counted = column.status >= int(lowest_counted(self._ruleset.checks[name]))
            np.maximum(worst, column.status * counted, out=worst)
        return worst

    def _column(self, check: str) -> CheckColumn:
        check_names([check], [self._ruleset])
        if check not in self._verdicts.columns:
            raise InputError(f"the check {check} was left out by `only`")
        return self._verdicts.columns[check]
