"""The state of one run over a stretch of rows."""

from __future__ import annotations

from collections.abc import Generator, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from clausecheck.evaluate.arrays import Array, some
from clausecheck.evaluate.notes import Notes, Signal, chosen, having, joined
from clausecheck.evaluate.plan import Plan
from clausecheck.model.batch import Batch

if TYPE_CHECKING:
    from clausecheck.evaluate.stretches import Stretches

Routine = Generator[tuple["Frame", int], Signal, Signal]
"""An operation that decides which of its arguments to compute: it yields each one that it needs."""


class ChunkTooLargeError(Exception):
    """The lists of these rows are too long to hold at once."""


@dataclass(slots=True)
class Chunk:
    plan: Plan
    batch: Batch
    start: int
    stop: int
    uses: list[int] | None = None
    """The uses that each node has left, or None to keep every value."""
    stretches: Stretches | None = None
    """None to compute each node by itself, as a trace needs."""
    widths: dict[str, int] = field(default_factory=dict)
    """The length of each list in the row where it is longest. Shorter rows are padded."""
    ratio_room: dict[str, Array] = field(default_factory=dict)
    """For a check: where its ratios will end up, so that they need not be copied there."""
    float_fault: bool = False
    """Set when the processor reports an overflow, a division by zero or an invalid operation."""

    def note_fault(self, kind: str, flag: int) -> None:
        self.float_fault = True

    def positions(self, list_name: str) -> Array:
        """0, 1, 2, ... along the axis of a list."""
        return np.arange(self.widths[list_name]).reshape(-1, *[1] * (-1 - self.plan.axes[list_name]))

    def undefined_where(self, mask: Array, node: int, notes: Notes) -> Notes:
        """Marks the rows in which this node is the first to have no value."""
        if not some(mask):
            return notes
        ledger = self.plan.ledger
        return joined(notes, chosen(mask & ~having(notes, ledger.blocking), ledger.undefined(node), 0))


@dataclass(slots=True)
class Frame:
    """Holds computed nodes. Each trial of a solve has a frame for those that depend on its unknown."""

    chunk: Chunk
    known: dict[int, Signal] = field(default_factory=dict)
    outer: Frame | None = None
    unknown: int = -1
    solved: dict[int, Frame] = field(default_factory=dict)
    """For each solve: the frame at its solution."""

    def done_with(self, nodes: Iterable[int]) -> None:
        """Counts one use of each, and drops those that have none left."""
        if uses := self.chunk.uses:
            for node in nodes:
                uses[node] -= 1
                if not uses[node]:
                    self.known.pop(node, None)

    def holding(self, node: int) -> Frame:
        frame = self
        while frame.outer and frame.unknown not in frame.chunk.plan.unknowns[node]:
            frame = frame.outer
        return frame
