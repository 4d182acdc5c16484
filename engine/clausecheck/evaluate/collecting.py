"""Collects the verdicts of one check, chunk by chunk, into whole columns."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from clausecheck.base.storage import allocate, release
from clausecheck.evaluate.arrays import Array, looked_up
from clausecheck.evaluate.notes import Notes, Varying, as_varying
from clausecheck.evaluate.verdicts import Verdict
from clausecheck.model.batch import Floats
from clausecheck.model.ruleset import Check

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


class Collector:
    def __init__(self, check: Check, rows: int) -> None:
        self._status, self._ratio = _Gathering(rows, np.int8), _Gathering(rows, np.float64)
        self._items = allocate(len(check.lists) * rows, np.int16).reshape(len(check.lists), rows)
        self._codes = _Gathering(rows, np.int32)
        self._sets: dict[int, int] = {}

    def ratio_room(self, rows: slice) -> Array:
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
