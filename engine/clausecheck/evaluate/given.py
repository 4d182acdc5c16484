"""Where member data enters the program: inputs, lets that were set directly, and list lengths."""

import sys
from collections.abc import Generator

import numpy as np

from clausecheck.evaluate.arrays import Array, room_for, some
from clausecheck.evaluate.frame import ChunkTooLargeError, Frame, Routine
from clausecheck.evaluate.notes import Signal, chosen, having, joined, mapped
from clausecheck.evaluate.tolerance import at_most, snapped
from clausecheck.model.batch import Column
from clausecheck.model.program import MOST_ITEMS, Node
from clausecheck.model.ruleset import BASES, Value

_MOST_CELLS = 2_000_000
_FILLER = np.float64(np.nan)
_ANY_FINITE = (-sys.float_info.max / 2, sys.float_info.max / 2)


def named_value(frame: Frame, index: int, node: Node) -> Routine:
    chunk = frame.chunk
    value, column = chunk.plan.ruleset.values[node.name], chunk.batch.columns.get(node.name)
    if column is None:
        return (yield from _not_given(frame, index, node, value))
    values = yield from _read(frame, column, value)
    basis = chunk.plan.ledger.basis(BASES.index(column.basis))
    low, high = np.minimum.reduce(values, None), np.maximum.reduce(values, None)
    if low == high and values.ndim == 1:
        # What the rows share, such as a section under many loads, is then worked out once.
        values = low
    if _all_acceptable(values, value, low, high):
        return Signal(_typed(values, value), basis)
    blank, ledger = np.isnan(values), chunk.plan.ledger
    refused = ~blank & ~acceptable(values, value)
    result = Signal(np.where(refused, np.nan, values), chosen(refused, ledger.bit("invalid", value.name), 0))
    if some(blank):
        fallback = Signal(_FILLER, ledger.bit("missing", value.name))
        if not column.blank_is_missing:
            fallback = yield from _not_given(frame, index, node, value)
        result = Signal(
            np.where(blank, fallback.values, result.values), chosen(blank, fallback.notes, result.notes)
        )
    return Signal(_typed(result.values, value), joined(result.notes, basis))


def _read(frame: Frame, column: Column, value: Value) -> Generator[tuple[Frame, int], Signal, Array]:
    chunk = frame.chunk
    values = column.between(chunk.start, chunk.stop)
    if values.ndim == 2:
        list_name = value.lists[0]
        yield frame, chunk.plan.ruleset.lists[list_name].count_node
        width = chunk.widths[list_name]
        values = np.pad(values[:width], ((0, max(width - len(values), 0)), (0, 0)), constant_values=np.nan)
        values = values.reshape(*chunk.positions(list_name).shape[:-1], -1)
    return values if column.scale == 1 else np.multiply(values, column.scale, out=room_for(values))


def _not_given(frame: Frame, index: int, node: Node, value: Value) -> Routine:
    ledger = frame.chunk.plan.ledger
    if not node.args:
        return Signal(_typed(_FILLER, value), ledger.bit("missing", value.name))
    values, notes = yield frame, node.args[0]
    if value.is_input:
        notes = joined(notes, ledger.bit("default", value.name))
        low, high = (values.min(), values.max()) if values.ndim else (values, values)
        if not _all_acceptable(values, value, low, high):
            refused = ~acceptable(values, value) & ~having(notes, ledger.blocking)
            notes = joined(notes, chosen(refused, ledger.bit("invalid", value.name), 0))
        return Signal(_typed(values, value), notes)
    if value.type.kind == "integer":
        notes = frame.chunk.undefined_where(~acceptable(values, value), index, notes)
    if (
        len(node.args) > 1
        and (waiting := having(notes, ledger.missing) & ~having(notes, ledger.faulty)).any()
    ):
        assumption = yield frame, node.args[1]
        assumed = joined(
            mapped(notes, ledger.as_awaited), assumption.notes, ledger.bit("assumed", value.name)
        )
        values, notes = np.where(waiting, assumption.values, values), chosen(waiting, assumed, notes)
    return Signal(_typed(values, value), notes)


def _all_acceptable(values: Array, value: Value, least: Array, greatest: Array) -> bool:
    """A quick test that spares the usual column a pass per row. False only means: look closer."""
    low, high = value.range or _ANY_FINITE
    is_within = bool(least >= low and greatest <= high)
    return is_within and (value.type.kind != "integer" or bool((np.rint(values) == values).all()))


def is_surely_acceptable(column: Column, value: Value) -> bool:
    """Blanks aside. False only means: look closer."""
    if not column.values.size:
        return True
    least, greatest = (each.reduce(column.values, axis=None) * column.scale for each in (np.fmin, np.fmax))
    return _all_acceptable(column.values, value, least, greatest)


def acceptable(values: Array, value: Value) -> Array:
    low, high = value.range or _ANY_FINITE
    values = np.asarray(values, np.float64)
    fits = np.isfinite(values) & at_most(np.float64(low), values) & at_most(values, np.float64(high))
    return fits & (snapped(values) % 1 == 0) if value.type.kind == "integer" else fits


def unusable(values: Array, scale: float, value: Value) -> Array:
    """True where a cell is given, but unreadable or not acceptable."""
    with np.errstate(all="ignore"):
        return ~np.isnan(values) & ~acceptable(values * scale, value)


def _typed(values: Array, value: Value) -> Array:
    if value.type.kind == "boolean" and values.dtype != np.bool_:
        return values == 1
    return np.rint(values) if value.type.kind == "integer" else values


def item_count(frame: Frame, index: int, node: Node) -> Routine:
    chunk, ledger = frame.chunk, frame.chunk.plan.ledger
    if node.args:
        counts, notes = yield frame, node.args[0]
        counts = snapped(counts)
        notes = chunk.undefined_where(
            ~((counts % 1 == 0) & (counts >= 0) & (counts <= MOST_ITEMS)), index, notes
        )
    else:
        column = chunk.batch.item_counts.get(node.name)
        counts = column.between(chunk.start, chunk.stop) if column else _FILLER
        notes = chosen(counts > MOST_ITEMS, ledger.bit("invalid", node.name), 0)
        notes = chosen(np.isnan(counts), ledger.bit("missing", node.name), notes)
    # A list of unknown length is run with one item, to learn which inputs it needs.
    counts = np.where(having(notes, ledger.blocking), 1.0, counts)
    width = max(int(counts.max()), 1)
    rows = chunk.stop - chunk.start
    if rows > 1 and rows * width * max(chunk.widths.values(), default=1) > _MOST_CELLS:
        raise ChunkTooLargeError
    chunk.widths[node.name] = width
    return Signal(counts, notes)
