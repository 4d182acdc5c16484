"""Positions, neighbours, sums and extremes along a list."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from clausecheck.evaluate.arrays import Array, every, some
from clausecheck.evaluate.frame import Chunk
from clausecheck.evaluate.logic import truth
from clausecheck.evaluate.notes import Notes, Signal, chosen, gathered, having, joined, moved
from clausecheck.model.program import Node


@dataclass(frozen=True, slots=True)
class _Along:
    axis: int
    positions: Array
    extent: str = "over"

    def fold(self, operation: Any, items: Array) -> Array:
        """One result for the whole list, or a running one for each item."""
        if self.extent == "over":
            return operation.reduce(items, axis=self.axis, keepdims=True)
        if self.extent == "up to":
            return operation.accumulate(items, axis=self.axis)
        return np.flip(operation.accumulate(np.flip(items, self.axis), axis=self.axis), self.axis)

    def any(self, mask: Array) -> Array:
        return self.fold(np.logical_or, mask)

    def pick(self, signal: Signal, at: Array) -> Signal:
        def take(items: Array) -> Array:
            items = np.broadcast_to(items, np.broadcast_shapes(np.shape(items), self.positions.shape))
            rank = max(items.ndim, at.ndim)
            items, wanted = (each.reshape((1,) * (rank - each.ndim) + each.shape) for each in (items, at))
            return np.take_along_axis(items, np.clip(wanted, 0, self.positions.size - 1), self.axis)

        return Signal(take(signal.values), moved(signal.notes, take))


def _along(chunk: Chunk, node: Node, extent: str = "over") -> _Along:
    name = chunk.plan.nodes[node.args[0]].name
    return _Along(chunk.plan.axes[name], chunk.positions(name), extent)


def position(chunk: Chunk, index: int, node: Node, args: list[Signal]) -> Signal:
    return Signal(_along(chunk, node).positions + 1.0, args[0].notes)


def neighbour(chunk: Chunk, index: int, node: Node, args: list[Signal]) -> Signal:
    along, (count, item) = _along(chunk, node), args
    at = along.positions + int(node.number)
    values, notes = along.pick(item, at)
    beyond = (at < 0) | (at >= count.values)
    # Of a list that is not given, the neighbour is as missing as any other item.
    beyond = beyond & ~having(count.notes, chunk.plan.ledger.blocking)
    return Signal(values, chunk.undefined_where(beyond, index, joined(count.notes, chosen(beyond, 0, notes))))


def gather(chunk: Chunk, index: int, node: Node, args: list[Signal]) -> Signal:
    function, _, extent = node.name.partition(" ")
    along, (count, item, *filters) = _along(chunk, node, extent), args
    included = present = along.positions < count.values
    notes = count.notes
    if function in ("any", "all"):
        return _any_or_all(chunk, along, function == "any", present, args)
    for condition in filters:
        included = present & truth(condition) & ~having(condition.notes, chunk.plan.ledger.blocking)
        notes = joined(notes, gathered(condition.notes, present, along.any))
    if function in ("first", "last"):
        operation, nowhere = (np.minimum, along.positions.size) if function == "first" else (np.maximum, -1)
        values, found = along.pick(item, along.fold(operation, np.where(included, along.positions, nowhere)))
        notes = joined(notes, chosen(along.any(included), found, 0))
    else:
        values = _fold_numbers(along, function, included, item)
        notes = joined(notes, gathered(item.notes, included, along.any))
    broken = (
        ~np.isfinite(values) if function in ("sum", "count") else ~along.any(included) | ~np.isfinite(values)
    )
    if values.dtype != np.bool_ and some(broken):
        values = np.where(broken, np.nan, values)
    return Signal(values, chunk.undefined_where(broken, index, notes))


def _fold_numbers(along: _Along, function: str, included: Array, item: Signal) -> Array:
    if function == "count":
        return along.fold(np.add, (included & truth(item)).astype(np.float64))
    operation, neutral = {"min": (np.minimum, np.inf), "max": (np.maximum, -np.inf)}.get(
        function, (np.add, 0.0)
    )
    if every(included) and np.ndim(item.values) >= included.ndim and item.values.shape[along.axis] > 1:
        values = along.fold(operation, item.values)
    else:
        values = along.fold(operation, np.where(included, item.values, neutral))
    return values / along.fold(np.add, included.astype(np.float64)) if function == "mean" else values


def _any_or_all(chunk: Chunk, along: _Along, is_any: bool, present: Array, args: list[Signal]) -> Signal:
    """One item that surely settles the answer is enough, whatever the others lack."""
    (count, item, *filters), undecided = args, chunk.plan.ledger.undecided
    telling: Array = present & (truth(item) if is_any else ~truth(item))
    notes: Notes = item.notes
    for condition in filters:
        dropped = ~truth(condition) & ~having(condition.notes, undecided)
        telling, notes = telling & truth(condition), joined(condition.notes, chosen(dropped, 0, notes))
    settles = telling & ~having(notes, undecided)
    notes = chosen(
        along.any(settles), gathered(notes, settles, along.any), gathered(notes, present, along.any)
    )
    return Signal(along.any(telling) if is_any else ~along.any(telling), joined(count.notes, notes))
