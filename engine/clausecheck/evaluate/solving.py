"""`solve`: a bracketed root in every row at once.

A row stops moving once it has converged, so its result does not depend on the rows beside it.
"""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from clausecheck.evaluate.arrays import Array, both, selected, some
from clausecheck.evaluate.bracket import PRECISION, Bracket
from clausecheck.evaluate.frame import Frame, Routine
from clausecheck.evaluate.notes import Notes, Signal, chosen, having, joined, mapped
from clausecheck.evaluate.subsets import frame_of, of_rows
from clausecheck.evaluate.tolerance import COMPARISONS, at_most
from clausecheck.model.program import Node

LEAST_ROWS_TO_THIN = 500
_MOST_STEPS = 200
_LARGEST_RESIDUAL = 1e-7


@dataclass(slots=True)
class _Trial:
    frame: Frame
    sign: str
    left: Array
    right: Array
    gap: Array
    """Left minus right, turned so that an inequality holds where it is at least 0."""
    notes: Notes

    @property
    def holds(self) -> Array:
        return COMPARISONS[self.sign](self.left, self.right)


def _try(frame: Frame, node: Node, x: Array) -> Generator[tuple[Frame, int], Signal, _Trial]:
    inner = Frame(frame.chunk, {node.args[0]: Signal(x, 0)}, frame, node.args[0])
    left = yield inner, node.args[3]
    right = yield inner, node.args[4]
    gap = right.values - left.values if node.name == "<=" else left.values - right.values
    return _Trial(inner, node.name, left.values, right.values, gap, joined(left.notes, right.notes))


def solve(frame: Frame, index: int, node: Node) -> Routine:
    chunk, ledger = frame.chunk, frame.chunk.plan.ledger

    def obstacles(trial: _Trial, rows: Array) -> Notes:
        return chosen(rows, mapped(trial.notes, lambda notes: notes & ledger.undecided), 0)

    low = yield frame, node.args[1]
    high = yield frame, node.args[2]
    notes = joined(low.notes, high.notes)
    bounded = ~having(notes, ledger.blocking)
    first = yield from _try(frame, node, low.values)
    last = yield from _try(frame, node, high.values)
    at_low = first.holds & bounded & ~having(first.notes, ledger.blocking)
    notes = joined(notes, obstacles(first, np.True_), obstacles(last, ~at_low))
    # With a bound missing, the trials ran on filler: only what they lack is worth keeping.
    notes = chosen(bounded, notes, joined(low.notes, high.notes, mapped(notes, lambda n: n & ledger.missing)))
    crosses = (first.gap < 0) != (last.gap < 0)
    at_high = last.holds & ~at_low & ~crosses
    notes = chunk.undefined_where(
        ~(at_low | at_high | crosses) | ~at_most(low.values, high.values), index, notes
    )

    searching = crosses & ~at_low & ~having(notes, ledger.blocking)
    search = _Search(frame, node, Bracket(high.values, last.gap, low.values, first.gap), searching)
    for step in range(_MOST_STEPS):
        if not search.goes_on():
            break
        x = search.bracket.next_point(step, search.active)
        if (gap := (yield from search.gap_of_few(x))) is None:
            trial = yield from _try(frame, node, search.among_all(x, search.parked_roots))
            notes = joined(notes, obstacles(trial, search.among_all(search.active, np.False_)))
            search.active = both(search.active, ~search.own(having(trial.notes, ledger.blocking)))
            gap = search.own(trial.gap)
        search.bracket.narrow(search.active, x, gap)

    active = search.among_all(search.active, np.False_)
    root = selected(at_low, low.values, selected(searching, search.roots(), high.values))
    final = yield from _try(frame, node, root)
    if chunk.uses is None:
        # The two frames then refer to each other, and their values outlive the run.
        frame.solved[index] = final.frame
    notes = joined(notes, chosen(having(notes, ledger.blocking), 0, final.notes))
    if node.name == "==":
        # A sign change without a root is a jump or a pole.
        nearer, farther = np.minimum(abs(first.gap), abs(last.gap)), np.maximum(abs(first.gap), abs(last.gap))
        size = np.maximum(abs(final.left), abs(final.right))
        allowed = _LARGEST_RESIDUAL * np.maximum(size, nearer) + 10 * PRECISION * farther
        active = active | (searching & ~(abs(final.gap) <= allowed))
    return Signal(root, chunk.undefined_where(active, index, notes))


class _Search:
    """Once most rows have converged, the others go on by themselves, in `bracket` and `active`."""

    def __init__(self, frame: Frame, node: Node, bracket: Bracket, active: Array) -> None:
        self.bracket, self.active, self.parked_roots = bracket, active, bracket.a
        self._frame, self._node, self._few = frame, node, frame
        self._count = frame.chunk.stop - frame.chunk.start
        self._rows: Array = None

    def goes_on(self) -> bool:
        self.active = active = self.active & ~self.bracket.is_closed(self._node.name == "==")
        if not some(active):
            return False
        if (
            self._count >= LEAST_ROWS_TO_THIN
            and not self._frame.outer
            and active.shape[-1:] not in ((), (1,))
        ):
            is_open = active.reshape(-1, active.shape[-1]).any(axis=0)
            if 2 * np.count_nonzero(is_open) <= len(is_open):
                self._keep(np.flatnonzero(is_open))
        return True

    def _keep(self, rows: Array) -> None:
        self.parked_roots = self.roots()
        self.bracket, self.active = self.bracket.of_rows(rows), of_rows(self.active, rows)
        self._rows = rows if self._rows is None else self._rows[rows]
        self._few = frame_of(self._frame, self._rows)

    def roots(self) -> Array:
        return self.among_all(self.bracket.best(self._node.name == "=="), self.parked_roots)

    def own(self, of_all: Array) -> Array:
        return of_all if self._rows is None else of_rows(of_all, self._rows)

    def among_all(self, own: Array, others: Array) -> Array:
        if self._rows is None:
            return own
        whole = np.empty((*np.broadcast_shapes(own.shape[:-1], others.shape[:-1]), self._count), own.dtype)
        whole[...] = others
        whole[..., self._rows] = own
        return whole

    def gap_of_few(self, x: Array) -> Generator[tuple[Frame, int], Signal, Array | None]:
        """None if the whole chunk must be tried, as when a trial meets something missing or undefined."""
        if self._rows is None:
            return None
        trial = yield from _try(self._few, self._node, x)
        chunk = self._frame.chunk
        # A list that is first met here has only the length that these rows give it.
        if some(having(trial.notes, chunk.plan.ledger.undecided)) or self._few.chunk.widths != chunk.widths:
            return None
        return trial.gap
