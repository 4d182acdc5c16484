"""Runs a batch chunk by chunk, and collects whole columns of verdicts or values."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from clausecheck.base import progress
from clausecheck.evaluate import chunks
from clausecheck.evaluate.arrays import Array
from clausecheck.evaluate.collecting import CheckColumn, Collector, Rows
from clausecheck.evaluate.frame import Frame
from clausecheck.evaluate.ledger import Ledger
from clausecheck.evaluate.machine import compute
from clausecheck.evaluate.notes import Notes, having
from clausecheck.evaluate.plan import plan_of
from clausecheck.evaluate.subsets import batch_of, by_section
from clausecheck.evaluate.verdicts import Verdict, judge, nodes_of, within_scope
from clausecheck.model.batch import Batch, Floats
from clausecheck.model.ruleset import Check, CompiledRuleset

_ROWS_WORTH_REPORTING = 10_000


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
    collectors = {check.name: Collector(check, batch.rows) for check in checks}

    sections = by_section(ruleset, batch, chunks.ROWS_PER_CHUNK_WITH_LISTS) if ruleset.lists else None
    order, starts = sections or (None, None)
    ordered = batch if order is None else batch_of(batch, order)

    def as_given(rows: slice) -> Rows:
        return rows if order is None else order[rows]

    def work(frame: Frame) -> dict[str, Notes]:
        rows = as_given(slice(frame.chunk.start, frame.chunk.stop))
        if isinstance(rows, slice):
            frame.chunk.ratio_room = {
                c.name: collectors[c.name].ratio_room(rows) for c in checks if c.ratio_nodes and not c.lists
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
