"""Runs a batch chunk by chunk, and collects whole columns of verdicts or values."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from clausecheck.base import progress
from clausecheck.base.storage import allocate, release
from clausecheck.evaluate import chunks
from clausecheck.evaluate.arrays import Array, looked_up
from clausecheck.evaluate.frame import Frame
from clausecheck.evaluate.ledger import Ledger
from clausecheck.evaluate.machine import compute
from clausecheck.evaluate.notes import Notes, Varying, as_varying, having
from clausecheck.evaluate.plan import plan_of
from clausecheck.evaluate.subsets import batch_of, by_section
from clausecheck.evaluate.verdicts import Verdict, judge, nodes_of, within_scope
from clausecheck.model.batch import Batch, Floats
from clausecheck.model.ruleset import Check, CompiledRuleset

_ROWS_WORTH_REPORTING = 10_000

Rows = slice | NDArray[np.intp]


@dataclass
class CheckColumn:
    """One check in every row. Its arrays are for reading: one that is alike in all rows takes no room."""

    status: NDArray[np.int8]
    ratio: Floats
    items: NDArray[np.int16]
    """The governing position in each of the check's lists, or -1. Rows are on the last axis."""
    notes: Varying

    def notes_at(self, row: int) -> int:
        return self.notes.sets[int(self.notes.codes[row])]


class _Gathering:
    """One column, filled chunk by chunk. If all its rows are alike it is never written, and takes no room."""

    def __init__(self, rows: int, dtype: type[np.generic]) -> None:
        self.room = allocate(rows, dtype)
        self._uniform: list[tuple[Rows, Array]] = []
        self._varies = False

    def add(self, rows: Rows, values: Array) -> None:
        if values.size == 1:
            self._uniform.append((rows, values.astype(self.room.dtype).reshape(())))
            return
        self._varies = True
        if not np.may_share_memory(values, self.room):
            self.room[rows] = np.ravel(values)

    def whole(self) -> Array:
        if not self._varies and len({value.tobytes() for _, value in self._uniform}) == 1:
            return np.broadcast_to(self._uniform[0][1], len(self.room))
        for rows, value in self._uniform:
            self.room[rows] = value
            release()
        return self.room


class _Collector:
    """Takes the verdicts of one check, chunk by chunk."""

    def __init__(self, check: Check, rows: int) -> None:
        self._status, self._ratio = _Gathering(rows, np.int8), _Gathering(rows, np.float64)
        self._items = allocate(len(check.lists) * rows, np.int16).reshape(len(check.lists), rows)
        self._codes = _Gathering(rows, np.int32)
        self._sets: dict[int, int] = {}

    def ratio_room(self, rows: slice) -> Floats:
        return self._ratio.room[rows]

    def add(self, rows: Rows, verdict: Verdict) -> Notes:
        """From any thread. The notes are left to `add_notes`, which numbers them alike in every run."""
        self._status.add(rows, verdict.status)
        self._ratio.add(rows, verdict.ratio)
        for position, item in enumerate(verdict.items):
            self._items[position, rows] = np.ravel(item)
        return verdict.notes

    def add_notes(self, rows: Rows, notes: Notes) -> None:
        codes, sets = as_varying(notes)
        renumbered = [self._sets.setdefault(each, len(self._sets)) for each in sets]
        self._codes.add(rows, looked_up(renumbered, codes, np.uint8 if len(self._sets) < 256 else np.int32))

    def column(self) -> CheckColumn:
        notes = Varying(self._codes.whole(), tuple(self._sets))
        return CheckColumn(self._status.whole(), self._ratio.whole(), self._items, notes)


@dataclass(frozen=True)
class Verdicts:
    ledger: Ledger
    columns: dict[str, CheckColumn]
    """The checks that were run, in the ruleset's order."""


def selected_checks(ruleset: CompiledRuleset, only: Collection[str] | None) -> list[Check]:
    """Guards and reviews are never left out."""
    return [
        c for c in ruleset.checks.values() if only is None or c.name in only or c.kind in ("scope", "review")
    ]


def run_checks(ruleset: CompiledRuleset, batch: Batch, only: Collection[str] | None = None) -> Verdicts:
    checks = selected_checks(ruleset, only)
    collectors = {check.name: _Collector(check, batch.rows) for check in checks}

    sections = by_section(ruleset, batch, chunks.ROWS_PER_CHUNK_WITH_LISTS) if ruleset.lists else None
    order, starts = sections or (None, None)
    ordered = batch if order is None else batch_of(batch, order)

    def as_given(rows: slice) -> Rows:
        return rows if order is None else order[rows]

    def work(frame: Frame) -> dict[str, Notes]:
        rows = as_given(slice(frame.chunk.start, frame.chunk.stop))
        if isinstance(rows, slice):
            frame.chunk.ratio_room = {
                c.name: collectors[c.name].ratio_room(rows) for c in checks if not c.lists
            }
        return {name: collectors[name].add(rows, each) for name, each in judge_all(frame, checks).items()}

    targets = tuple(node for check in checks for node in nodes_of(check))
    for rows, notes in chunks.in_chunks(ruleset, ordered, targets, work, starts):
        for name, each in notes.items():
            collectors[name].add_notes(as_given(rows), each)
        if batch.rows > _ROWS_WORTH_REPORTING:
            progress.advance(ruleset.id, rows.stop, batch.rows)
    return Verdicts(plan_of(ruleset).ledger, {name: each.column() for name, each in collectors.items()})


def judge_all(frame: Frame, checks: list[Check]) -> dict[str, Verdict]:
    verdicts = {}
    for check in checks:
        verdicts[check.name] = judge(frame, check)
        frame.done_with(nodes_of(check))
    for guard in checks:
        for name in guard.guards:
            if name in verdicts:
                verdicts[name] = within_scope(frame, verdicts[name], guard, verdicts[guard.name])
    return verdicts


def run_node(ruleset: CompiledRuleset, batch: Batch, node: int, lists: tuple[str, ...] = ()) -> Floats:
    """A node's value in base units, with an axis for each of `lists` and then one for the rows.

    It is NaN where there is none: missing, undefined, or beyond the end of a row's list.
    """
    parts = [
        part
        for _, part in chunks.in_chunks(
            ruleset, batch, (node,), lambda frame: known_values(frame, node, lists)
        )
    ]
    widths = [max((part.shape[axis] for part in parts), default=0) for axis in range(len(lists))]
    padded = [
        np.pad(
            part,
            [*((0, w - n) for w, n in zip(widths, part.shape, strict=False)), (0, 0)],
            constant_values=np.nan,
        )
        if list(part.shape[:-1]) != widths
        else part
        for part in parts
    ]
    return np.concatenate(padded, axis=-1) if parts else np.empty((*widths, 0))


def known_values(frame: Frame, node: int, lists: tuple[str, ...]) -> Floats:
    chunk, blocking = frame.chunk, frame.chunk.plan.ledger.blocking
    signal = compute(frame, node)
    absent: Array = having(signal.notes, blocking) | np.zeros(chunk.stop - chunk.start, bool)
    for name in lists:
        count = compute(frame, chunk.plan.ruleset.lists[name].count_node)
        absent = absent | (chunk.positions(name) >= count.values) | having(count.notes, blocking)
    values = np.where(absent, np.nan, signal.values)
    values = np.moveaxis(values, [chunk.plan.axes[name] for name in lists], range(len(lists)))
    return values.reshape(*(chunk.widths[name] for name in lists), -1)
